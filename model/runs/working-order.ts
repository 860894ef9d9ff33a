import { groupBy } from '../group-by.ts'
import type { Item } from './item.ts'
import { ARTIFACTS } from '../enums.ts'

const groupedByFile = (items: Item[]): Item[] =>
  [...groupBy(items, (it) => it.file ?? it).values()].flat()

/** Sorts items (passed oldest first): requirements, design, code, general; in each, notes before edits, by file. */
export function workingOrder(items: Item[]): Item[] {
  return ARTIFACTS.flatMap((artifact) => {
    const own = items.filter((it) => it.artifact === artifact)
    return [own.filter((it) => it.annotation), own.filter((it) => it.edit)].flatMap(groupedByFile)
  })
}
