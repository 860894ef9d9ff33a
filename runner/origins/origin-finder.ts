import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Store } from '../../project/store/store.ts'
import type { Codebase } from '../code/codebase.ts'

/**
 * Returns a function that adds origins to an annotation's targets, from the files under `root`. It caches those files,
 * so create a new one after they change. The parsers are loaded only when the first target needs them.
 */
export function createOriginFinder(
  store: Store,
  root: string,
): (annotation: Annotation) => Promise<Annotation> {
  let code: Promise<Codebase> | undefined
  return async (annotation) => {
    if (annotation.targets.length === 0) return annotation
    code ??= import('../code/codebase.ts').then(({ openCodebase }) => openCodebase(root))
    const [{ addOrigins }, opened] = await Promise.all([import('./compute-origins.ts'), code])
    return addOrigins(store, opened, annotation)
  }
}

export async function withOrigins(
  store: Store,
  root: string,
  annotations: Annotation[],
): Promise<Annotation[]> {
  const find = createOriginFinder(store, root)
  const found: Annotation[] = []
  for (const annotation of annotations) found.push(await find(annotation))
  return found
}
