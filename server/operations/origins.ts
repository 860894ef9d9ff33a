/** The operations that read annotations. For the owner, they add where each target's text and styles are written. */
import type { Annotation } from '../../model/annotations/annotation.ts'
import * as annotations from './annotations.ts'
import * as collection from './collection.ts'
import type { Context, Operation } from './operation.ts'
import { withOrigins } from '../../runner/origins/origin-finder.ts'

export function withOriginsForOwner(
  { project, caller }: Context,
  stored: Annotation[],
): Promise<Annotation[]> {
  return caller.scope === 'owner' && project.hasCheckout
    ? withOrigins(project.store, project.layout.root, stored)
    : Promise.resolve(stored)
}

export const show: typeof annotations.show = {
  ...annotations.show,
  async invoke(context, input) {
    const annotation = await annotations.show.invoke(context, input)
    return (await withOriginsForOwner(context, [annotation]))[0] ?? annotation
  },
}

export const collect: typeof collection.collect = {
  ...collection.collect,
  async invoke(context, input) {
    const collected = await collection.collect.invoke(context, input)
    return { ...collected, annotations: await withOriginsForOwner(context, collected.annotations) }
  },
}

export const readingOperations: Operation[] = [show, collect]
