import { groupBy } from './group-by.ts'
import type { Item } from './item.ts'
import { ARTIFACTS } from './vocabulary.ts'

function groupedByFile(items: Item[]): Item[] {
  const groups = groupBy(
    items,
    (it) => it.file ?? it,
    (it) => it,
  )
  return [...groups.values()].flat()
}

/** Takes items oldest first, and gives them by artifact, annotations before edits, grouped by file. */
export function workingOrder(items: Item[]): Item[] {
  return ARTIFACTS.flatMap((artifact) => {
    const own = items.filter((it) => it.artifact === artifact)
    return [own.filter((it) => it.annotation), own.filter((it) => it.edit)].flatMap(groupedByFile)
  })
}
