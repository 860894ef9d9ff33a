import { isFollowUp, type Item } from './item.ts'
import { isOpenRun, type Run } from './run.ts'

/** It was left in the run's preview, or the run has answered it or what it follows from. No other may take it. */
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

/** The run has had it before, and is the natural place to go on with it. */
export function isAttachedTo({ id, annotation }: Item, run: Run): boolean {
  return annotation ? annotation.run === run.name : run.items.some((it) => it.id === id)
}

/** The items that the run of this name may take. A run that is yet to be made has no name. */
export function availableTo(name: string | undefined, items: Item[], runs: Run[]): Item[] {
  const open = runs.filter(isOpenRun)
  return items.filter((item) => {
    const owners = open.filter((run) => isBoundTo(item, run))
    return owners.length === 0 || owners.some((run) => run.name === name)
  })
}

/** Where no run is named, a reply continues its annotation's run, and so does a task that was cut short. */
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
