/** The operations that read annotations. For the owner, they add where each target's text and styles are written. */
import type { Annotation } from '../../model/annotation.ts'
import * as annotations from '../../server/operations/annotations.ts'
import * as collection from '../../server/operations/collection.ts'
import type { Context, Operation } from '../../server/operations/operation.ts'
import { withOrigins } from '../origins/with-origins.ts'

export function forCaller({ project, caller }: Context, read: Annotation[]): Promise<Annotation[]> {
  return caller.scope === 'owner' && project.hasCheckout
    ? withOrigins(project.store, project.layout.root, read)
    : Promise.resolve(read)
}

export const show: typeof annotations.show = {
  ...annotations.show,
  async invoke(context, input) {
    const annotation = await annotations.show.invoke(context, input)
    return (await forCaller(context, [annotation]))[0] ?? annotation
  },
}

export const collect: typeof collection.collect = {
  ...collection.collect,
  async invoke(context, input) {
    const collected = await collection.collect.invoke(context, input)
    return { ...collected, annotations: await forCaller(context, collected.annotations) }
  },
}

export const readingOperations: Operation[] = [show, collect]
