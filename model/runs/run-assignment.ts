import { isFollowUp, type Item } from './item.ts'
import { isOpenRun, type Run } from './run.ts'

/**
 * Whether only this run may work on an item: the note was left in the run's preview, or the run has an unreviewed
 * result for the item or for the item that led an agent to request it.
 */
function isBoundTo({ id, annotation }: Item, run: Run): boolean {
  if (!annotation) return false
  if (annotation.preview === run.name) return true
  const follows = isFollowUp(annotation) && annotation.run === run.name
  return run.items.some(
    (it) =>
      it.state === 'open' &&
      it.outcome !== 'failed' &&
      (it.id === id || (follows && it.id === annotation.cause)),
  )
}

/** Whether the run has worked on the item before, which makes it the preferred run to continue the item. */
export function isAttachedTo({ id, annotation }: Item, run: Run): boolean {
  return annotation ? annotation.run === run.name : run.items.some((it) => it.id === id)
}

/** Returns the items that the named run may work on. `name` is undefined for a run that does not exist yet. */
export function availableTo(name: string | undefined, items: Item[], runs: Run[]): Item[] {
  const open = runs.filter(isOpenRun)
  return items.filter((item) => {
    const owners = open.filter((run) => isBoundTo(item, run))
    return owners.length === 0 || owners.some((run) => run.name === name)
  })
}

/** Picks the run to continue if the user names none: one whose note got a reply, or whose task was interrupted. */
export function runToContinue(items: Item[], runs: Run[], current?: string): Run | undefined {
  const ready = runs.filter(({ status }) => status === 'ready')
  return (
    ready.find((run) => items.some((item) => isBoundTo(item, run) && isAttachedTo(item, run))) ??
    ready.find((run) => items.some((item) => isBoundTo(item, run))) ??
    ready.find(({ name }) => name === current) ??
    ready.findLast((run) =>
      availableTo(run.name, items, runs).some((item) => isAttachedTo(item, run)),
    )
  )
}
