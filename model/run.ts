import type { Annotation } from './annotation.ts'
import type { Proof } from './proof/proof.ts'
import type { Result, Usage } from './task.ts'

export type Outcome = Result['outcome'] | 'failed'

export const BRANCH_PREFIX = 'pinloop/'

/** In place of a run's name, where a teammate or a worker has the annotation in work. */
export const ELSEWHERE = '(elsewhere)'

/** The id of an item that holds what a person edited in the worktree. */
export const BY_HAND = 'by-hand'

/** Ends the refusal of an accept into another branch, which a terminal and the shell put to the person. */
export const ACCEPT_HERE = 'Accept it here?'

export type RunItem = {
  /** The annotation's id, or `edit:` and a path, or `by-hand`. */
  id: string
  /** Rises through the store. An annotation that is asked again has an item for each task. */
  number: number
  title: string
  outcome: Outcome
  /** `pinloop` where the built-in editor made the change. */
  by: 'pinloop' | 'agent'
  /** The agent's summary, or why the task failed. */
  summary: string
  commit: string | null
  /** A dropped item is no longer on the run's branch. */
  state: 'open' | 'accepted' | 'dropped'
  /** For a follow-up, the id of the item that it follows from. */
  cause: string | null
  seconds: number
  usage: Usage | null
  /** For a change to code, unless the run was told to skip it. */
  proof: Proof | null
}

export type PlannedItem = { id: string; title: string }

/** The task in work, and those after it in this read. */
export type RunProgress = {
  current: (PlannedItem & { startedAt: string; activity: string }) | null
  next: PlannedItem[]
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
  /** The branch that the checkout was on. */
  origin: string
  /** The commit that holds the working tree as the run last read it. */
  base: string
  /** The last commit, once the run is closed and its branch is gone. */
  tip: string | null
  /** The name that it shares with its alternatives, if it is one of several variants. */
  family: string | null
  reads: number
  /** How many items still waited on the agent when it ended. */
  remaining: number
  /** Why it stopped early, if it did. */
  error: string | null
  progress: RunProgress
  /** The untracked files that were too large for its snapshot. */
  leftOut: string[]
  items: RunItem[]
  createdAt: string
}

export function isOpenRun(run: Run): boolean {
  return run.status === 'running' || run.status === 'ready'
}

/** The finished items that are neither accepted nor dropped. */
export function openItems(run: Run): RunItem[] {
  return run.items.filter(({ outcome, state }) => outcome === 'done' && state === 'open')
}

/** The items whose commits are on the run's branch, in its order. */
export function chainOf({ items }: Run): (RunItem & { commit: string })[] {
  return items.flatMap(({ commit, ...item }) =>
    commit && item.state !== 'dropped' ? { ...item, commit } : [],
  )
}

export function lastCommit(run: Run): string {
  return chainOf(run).at(-1)?.commit ?? run.base
}

export function countChanges(run: Run): number {
  return openItems(run).filter((item) => item.commit).length
}

export const describeLeftOut = ({ leftOut }: Run): string =>
  `Left out of the run, as untracked and large: ${leftOut.join(', ')}`

export function hasFailed(run: Run): boolean {
  return run.error !== null || run.items.some((item) => item.outcome === 'failed')
}

/** An annotation whose change was written into the checkout with no run, or taken back again. */
export type Applied = { annotation: Annotation; files: string[] }

/** A run after an accept, a discard, an undo or an update. */
export type Verdict = Run & {
  /** The ids of the items that were accepted, dropped or taken back. */
  changed: string[]
  /** Those among them that nobody named, and that had to go along. */
  along: string[]
  /** The commit that an accept made. */
  commit: string | null
  remarks: string[]
}
