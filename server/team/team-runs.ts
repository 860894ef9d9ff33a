import type { Store } from '../../project/store/store.ts'
import { reopenUnfinished } from '../../runner/runs/release-items.ts'

/** Returns the name of the lease that ensures that only one worker executes a run. */
export const runLeaseName = (run: string): string => `run:${run}`

/** Marks a team run as ready and reopens its unfinished annotations. Does nothing if the run has already ended. */
export async function endTeamRun(tx: Store, name: string, error: string | null): Promise<void> {
  if ((await tx.getRun(name)).status !== 'running') return
  await reopenUnfinished(tx, name)
  const remaining = await tx.countAnnotations({ run: name, status: 'open', waitingOn: 'agent' })
  const progress = { current: null, next: [] }
  await tx.changeRun(name, { status: 'ready', error, remaining, progress })
}
