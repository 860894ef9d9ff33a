import type { Store } from '../../server/store/store.ts'
import { reopenUnfinished } from '../runs/reopen.ts'

/** Whoever holds it is the one worker on that run. */
export const leaseOf = (run: string): string => `run:${run}`

/** Leaves a run ready, with nothing still in work. It does nothing to one that has ended. */
export async function endTeamRun(tx: Store, name: string, error: string | null): Promise<void> {
  if ((await tx.getRun(name)).status !== 'running') return
  await reopenUnfinished(tx, name)
  const remaining = await tx.countAnnotations({ run: name, status: 'open', waitingOn: 'agent' })
  await tx.changeRun(name, {
    status: 'ready',
    error,
    remaining,
    progress: { current: null, next: [] },
  })
}
