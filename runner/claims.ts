import type { Annotation, Message } from '../model/annotation.ts'
import type { Run, RunItem } from '../model/run.ts'
import {
  approvedOnly,
  needsAgent,
  RESOLVED,
  versionOf,
  WAITING_ON_AGENT,
  WAITING_ON_PERSON,
  WORKING,
  type ThreadState,
} from '../model/thread.ts'
import type { Store } from '../server/store/store.ts'

function agentMessage(name: string, body: string): Omit<Message, 'createdAt'> {
  return { author: { kind: 'agent', name }, body, approved: true }
}

function isHeldBy(annotation: Annotation, run: Run): boolean {
  return annotation.status === 'working' && annotation.run === run.name
}

/** Marks an annotation as this run's. Gives nothing where it was closed, deleted or taken. */
export async function claim(store: Store, run: Run, id: string): Promise<Annotation | undefined> {
  const annotation = await store.transaction(async (tx) => {
    if ((await tx.countAnnotations({ id })) === 0) return undefined
    const change = {
      event: 'annotation.started',
      actor: 'agent',
      state: WORKING,
      run: run.name,
    } as const
    return tx.changeAnnotation(id, (current) => (needsAgent(current) ? change : null))
  })
  return annotation && isHeldBy(annotation, run) ? approvedOnly([annotation])[0] : undefined
}

function stateAfter({ outcome }: RunItem, handed: Annotation, current: Annotation): ThreadState {
  // The agent has not seen what the person added while it worked.
  const added = versionOf(current) !== versionOf(handed)
  if (added || outcome === 'failed') return WAITING_ON_AGENT
  return outcome === 'done' ? RESOLVED : WAITING_ON_PERSON
}

/** Records a task's outcome in the run and in the annotation's thread, both or neither. */
export function settle(store: Store, run: Run, handed: Annotation, item: RunItem): Promise<void> {
  return store.transaction(async (tx) => {
    await tx.addRunItem(run.name, item)
    await tx.changeAnnotation(
      item.id,
      (current) => {
        const message = agentMessage(
          item.outcome === 'failed' ? 'Pinloop' : run.agent,
          item.summary,
        )
        if (!isHeldBy(current, run)) return { event: 'message.added', actor: 'agent', message }
        const state = stateAfter(item, handed, current)
        const event = state === RESOLVED ? 'annotation.resolved' : 'message.added'
        return { event, actor: 'agent', message, state }
      },
      { withDeleted: true },
    )
  })
}

/** Hands the run's annotations of one status back to the agent's queue, with the reason. */
export async function release(
  store: Store,
  run: string,
  status: 'working' | 'resolved',
  reason: string,
): Promise<void> {
  for (const { id } of await store.listAnnotations({ run, status, withDeleted: true })) {
    await store.changeAnnotation(
      id,
      () => ({
        event: 'annotation.reopened',
        actor: 'agent',
        state: WAITING_ON_AGENT,
        message: agentMessage('Pinloop', reason),
        run: null,
      }),
      { withDeleted: true },
    )
  }
}
