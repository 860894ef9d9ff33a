import type { Annotation } from './annotation.ts'
import { ARTIFACTS } from './vocabulary.ts'

function fileOf(annotation: Annotation): string | undefined {
  return annotation.file?.path ?? annotation.targets[0]?.source?.filePath
}

/** Takes annotations oldest first, and gives them by artifact, then grouped by file. */
export function workingOrder(annotations: Annotation[]): Annotation[] {
  return ARTIFACTS.flatMap((artifact) => {
    const groups = new Map<string | Annotation, Annotation[]>()
    for (const annotation of annotations) {
      if (annotation.artifact !== artifact) continue
      const key = fileOf(annotation) ?? annotation
      const group = groups.get(key)
      if (group) group.push(annotation)
      else groups.set(key, [annotation])
    }
    return [...groups.values()].flat()
  })
}
