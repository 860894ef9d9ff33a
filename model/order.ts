import type { Annotation } from './annotation.ts'
import { groupBy } from './group-by.ts'
import { ARTIFACTS } from './vocabulary.ts'

function fileOf(annotation: Annotation): string | undefined {
  return annotation.file?.path ?? annotation.targets[0]?.source?.filePath
}

/** Takes annotations oldest first, and gives them by artifact, then grouped by file. */
export function workingOrder(annotations: Annotation[]): Annotation[] {
  return ARTIFACTS.flatMap((artifact) => {
    const own = annotations.filter((it) => it.artifact === artifact)
    const groups = groupBy(
      own,
      (it) => fileOf(it) ?? it,
      (it) => it,
    )
    return [...groups.values()].flat()
  })
}
