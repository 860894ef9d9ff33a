import type { Run } from '../model/run.ts'
import { readPending } from '../server/operations/feedback.ts'
import type { Store } from '../server/store/store.ts'
import { release } from './claims.ts'

/** Leaves the run ready to be accepted or discarded, with nothing still marked as in work. */
export function finishRun(store: Store, name: string, error: string | null): Promise<Run> {
  return store.transaction(async (tx) => {
    const run = await tx.getRun(name)
    if (run.status !== 'running') return run
    await release(tx, name, 'working', `Run "${name}" stopped before this was done.`)
    return tx.changeRun(name, { status: 'ready', remaining: (await readPending(tx)).length, error })
  })
}
