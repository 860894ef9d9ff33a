import { isFollowUp } from '../../model/runs/item.ts'
import { isOpenRun, type Run, type RunItem } from '../../model/runs/run.ts'
import { REJECTED, WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Store } from '../../project/store/store.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import { listOtherVariants } from './claim-items.ts'
import { agentMessage } from './record-outcome.ts'

const WITH_DELETED = { withDeleted: true }
const REOPEN = { event: 'annotation.reopened', actor: 'agent', state: WAITING_ON_AGENT } as const
const REJECT = { event: 'annotation.rejected', actor: 'agent', state: REJECTED } as const

const hasDoneItem = (run: Run, id: string): boolean =>
  run.items.some((item) => item.id === id && item.outcome === 'done' && item.state !== 'dropped')

/** Rejects the follow-ups of a dropped item, except those accepted, owned by another variant or done by another run. */
async function withdrawFollowUps(tx: Store, run: Run, cause: string): Promise<void> {
  const siblings = (await listOtherVariants(tx, run)).map(({ name }) => name)
  for (const annotation of await tx.listAnnotations({ cause, ...WITH_DELETED })) {
    const isOurs =
      annotation.run === run.name ||
      (annotation.status === 'open' && !siblings.includes(annotation.run ?? ''))
    if (!isOurs || !isFollowUp(annotation)) continue
    if (hasDoneItem(run, annotation.id) || annotation.status === 'rejected') continue
    const message = agentMessage('Withdrawn, since the change that it follows from was dropped.')
    await tx.changeAnnotation(annotation.id, () => ({ ...REJECT, message }), WITH_DELETED)
    await withdrawFollowUps(tx, run, annotation.id)
  }
}

/** Marks items of a run as dropped, and reopens their annotations and edits unless another variant has done them. */
export async function releaseItems(
  tx: Store,
  before: Run,
  items: RunItem[],
  reason: string,
): Promise<void> {
  if (items.length === 0) return
  const changes = items.map(({ number }) => ({ number, state: 'dropped' as const }))
  const run = await tx.changeRunItems(before.name, changes)
  const siblings = await listOtherVariants(tx, run)
  const family = [run, ...siblings].map(({ name }) => name)
  const ids = new Set(items.filter(({ outcome }) => outcome === 'done').map(({ id }) => id))
  for (const id of ids) await withdrawFollowUps(tx, run, id)

  for (const id of ids) {
    const doneBy = siblings.find((sibling) => hasDoneItem(sibling, id))
    if (!doneBy) await releaseEdits(tx, claimOwners.run(run), id)
    const [annotation] = await tx.listAnnotations({ id, ...WITH_DELETED })
    const isAnswered = annotation?.status === 'resolved' || annotation?.waitingOn === 'person'
    if (!isAnswered || !annotation.run || !family.includes(annotation.run)) continue
    const change = doneBy
      ? ({ event: 'annotation.updated', actor: 'agent', run: doneBy.name } as const)
      : { ...REOPEN, message: agentMessage(reason), run: isOpenRun(run) ? run.name : null }
    await tx.changeAnnotation(id, () => change, WITH_DELETED)
  }
}

/** Reopens the annotations that a stopped run still has marked as `working`. */
export async function reopenUnfinished(tx: Store, name: string): Promise<void> {
  const message = agentMessage(`Run "${name}" stopped before this was done.`)
  for (const { id } of await tx.listAnnotations({ run: name, status: 'working', ...WITH_DELETED }))
    await tx.changeAnnotation(id, () => ({ ...REOPEN, message }), WITH_DELETED)
}
