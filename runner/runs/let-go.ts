import { isFollowUp } from '../../model/item.ts'
import { isOpenRun, type Run, type RunItem } from '../../model/run.ts'
import { REJECTED, WAITING_ON_AGENT } from '../../model/thread.ts'
import type { Store } from '../../server/store/store.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import { siblingsOf } from './claims.ts'
import { agentMessage } from './settle.ts'

const ALL = { withDeleted: true }

const keeps = (run: Run, id: string): boolean =>
  run.items.some((item) => item.id === id && item.outcome === 'done' && item.state !== 'dropped')

/** Rejects the follow-ups of a dropped item, except those accepted, owned by another variant or done by another run. */
async function withdrawFollowUps(tx: Store, run: Run, cause: string): Promise<void> {
  const siblings = (await siblingsOf(tx, run)).map(({ name }) => name)
  for (const annotation of await tx.listAnnotations({ cause, ...ALL })) {
    const isOurs =
      annotation.run === run.name ||
      (annotation.status === 'open' && !siblings.includes(annotation.run ?? ''))
    if (
      !isOurs ||
      !isFollowUp(annotation) ||
      keeps(run, annotation.id) ||
      annotation.status === 'rejected'
    )
      continue
    const message = agentMessage('Withdrawn, since the change that it follows from was dropped.')
    const change = {
      event: 'annotation.rejected',
      actor: 'agent',
      state: REJECTED,
      message,
    } as const
    await tx.changeAnnotation(annotation.id, () => change, ALL)
    await withdrawFollowUps(tx, run, annotation.id)
  }
}

/** Marks items of a run as dropped, and reopens their annotations and edits unless another variant has done them. */
export async function letGo(
  tx: Store,
  before: Run,
  items: RunItem[],
  reason: string,
): Promise<void> {
  if (items.length === 0) return
  const changes = items.map(({ number }) => ({ number, state: 'dropped' as const }))
  const run = await tx.changeRunItems(before.name, changes)
  const siblings = await siblingsOf(tx, run)
  const family = [run, ...siblings].map(({ name }) => name)
  const ids = new Set(items.filter(({ outcome }) => outcome === 'done').map(({ id }) => id))
  for (const id of ids) await withdrawFollowUps(tx, run, id)

  for (const id of ids) {
    const keeper = siblings.find((sibling) => keeps(sibling, id))
    if (!keeper) await giveEditsBack(tx, takers.run(run), id)
    const [annotation] = await tx.listAnnotations({ id, ...ALL })
    const isAnswered = annotation?.status === 'resolved' || annotation?.waitingOn === 'person'
    if (!isAnswered || !annotation.run || !family.includes(annotation.run)) continue
    await tx.changeAnnotation(
      id,
      () =>
        keeper
          ? { event: 'annotation.updated', actor: 'agent', run: keeper.name }
          : {
              event: 'annotation.reopened',
              actor: 'agent',
              state: WAITING_ON_AGENT,
              message: agentMessage(reason),
              run: isOpenRun(run) ? run.name : null,
            },
      ALL,
    )
  }
}
