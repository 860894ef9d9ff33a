import type { Store } from '../server/store/store.ts'
import { finishRun } from './finish.ts'

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return error instanceof Error && 'code' in error && error.code === 'EPERM'
  }
}

/** Finishes the runs whose process is gone. Their commits are kept, and half-done work is not. */
export async function recoverDeadRuns(store: Store): Promise<void> {
  for (const { name, pid } of await store.listRunProcesses()) {
    if (isAlive(pid)) continue
    // Every command comes through here, so git is loaded only when there is a dead run.
    const { lastTaskCommit, resetWorktree } = await import('./worktrees/worktree.ts')
    const run = await store.getRun(name)
    // It may have died before it had a worktree.
    await resetWorktree(run, lastTaskCommit(run)).catch(() => undefined)
    await finishRun(store, name, 'The process that ran it ended early.')
  }
}
