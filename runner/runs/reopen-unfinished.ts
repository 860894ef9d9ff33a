import { WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Store } from '../../project/store/store.ts'
import { agentMessage } from './record-outcome.ts'

const WITH_DELETED = { withDeleted: true }

/** Reopens the annotations that a stopped run still has marked as `working`. */
export async function reopenUnfinished(tx: Store, name: string): Promise<void> {
  const message = agentMessage(`Run "${name}" stopped before this was done.`)
  const change = {
    event: 'annotation.reopened',
    actor: 'agent',
    state: WAITING_ON_AGENT,
    message,
  } as const
  for (const { id } of await tx.listAnnotations({ run: name, status: 'working', ...WITH_DELETED }))
    await tx.changeAnnotation(id, () => change, WITH_DELETED)
}
