import { setTimeout as sleep } from 'node:timers/promises'
import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import type { RunChange } from '../../project/store/runs.ts'
import type { Store } from '../../project/store/store.ts'
import { tolerantEditContextOf } from '../edits/edit-context.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import { DEAD_PROCESS } from '../../project/system/process-identity.ts'
import { readAvailableItems } from './read-items.ts'
import { reopenUnfinished } from './release-items.ts'

const RETRY_MS = [200, 1000, 5000]

async function countRemaining(project: Project, name: string): Promise<number> {
  const run = await project.store.getRun(name)
  const editContext = tolerantEditContextOf(project, run.checkout)
  const items = await readAvailableItems(editContext, run, true).catch(debugError)
  return (items ?? (await readAvailableItems(editContext, run, false))).length
}

async function releaseUnfinished(tx: Store, name: string): Promise<void> {
  await releaseEdits(tx, claimOwners.task({ name }))
  await reopenUnfinished(tx, name)
}

function markReady(store: Store, name: string, change: RunChange): Promise<Run> {
  return store.transaction(async (tx) => {
    await releaseUnfinished(tx, name)
    // If the worktree could not be reset, mark the run as locked by a dead process, so the next command recovers it.
    const { unsettled } = await tx.getRunLock(name)
    await tx.setRunLock(name, { holder: unsettled ? DEAD_PROCESS : null, cancelled: false })
    return tx.changeRun(name, { ...change, status: 'ready', progress: { current: null, next: [] } })
  })
}

/** Marks a run as ready to be accepted, discarded or continued, and releases the items it did not finish. */
export async function finishRun(
  project: Project,
  name: string,
  error: string | null,
): Promise<Run> {
  const { store } = project
  try {
    await store.transaction((tx) => releaseUnfinished(tx, name))
    return await markReady(store, name, { remaining: await countRemaining(project, name), error })
  } catch (cause) {
    // Retry, because no other process recovers a run while its lock holder, such as a dev server, is still alive.
    const failed = { error: error ?? `It could not finish: ${messageOf(cause)}` }
    for (const delay of RETRY_MS) {
      const run = await markReady(store, name, failed).catch(debugError)
      if (run) return run
      await sleep(delay)
    }
    throw cause
  }
}
