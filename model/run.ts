import type { Result } from './task.ts'

export type Outcome = Result['outcome'] | 'failed'

export type RunItem = {
  /** The annotation's id. */
  id: string
  outcome: Outcome
  /** The agent's summary, or why the task failed. */
  summary: string
  commit: string | null
  /** No proof is collected. */
  proof: null
}

export type Run = {
  name: string
  /** `ready` has ended, and waits to be accepted or discarded. */
  status: 'running' | 'ready' | 'accepted' | 'discarded'
  agent: string
  branch: string
  worktree: string
  /** The checkout that it started from, and is accepted into. */
  checkout: string
  /** The commit that holds the working tree as it was at the start. */
  base: string
  /** The last commit, once the run is closed and its branch is gone. */
  tip: string | null
  reads: number
  /** How many items still waited on the agent when it ended. */
  remaining: number
  /** Why it stopped early, if it did. */
  error: string | null
  items: RunItem[]
  createdAt: string
}

export function isOpenRun(run: Run): boolean {
  return run.status === 'running' || run.status === 'ready'
}

export function countChanges(run: Run): number {
  return run.items.filter((item) => item.commit).length
}

export function hasFailed(run: Run): boolean {
  return run.error !== null || run.items.some((item) => item.outcome === 'failed')
}
