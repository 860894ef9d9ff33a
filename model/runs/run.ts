import type { Annotation } from '../annotations/annotation.ts'
import type { Proof } from '../proof/proof.ts'
import type { Result, Usage } from './task.ts'

export type Outcome = Result['outcome'] | 'failed'

export const BRANCH_PREFIX = 'pinloop/'

/** The id of the run item that records what the user edited by hand in the run's worktree. */
export const BY_HAND = 'by-hand'

export const editItemId = (path: string): string => `edit:${path}`

/** Returns the file's path if an item id is that of an edit, and otherwise undefined. */
export const editedPathOf = (id: string): string | undefined => /^edit:(.*)/s.exec(id)?.[1]

/**
 * The last sentence of the error for accepting a run into a different branch. The CLI and the review shell recognise
 * it, and ask the user to confirm.
 */
export const ACCEPT_HERE_PROMPT = 'Accept it here?'

export type RunItem = {
  /** The annotation's id, `edit:` followed by a path, or `by-hand` for the user's edits in the worktree. */
  id: string
  /** A number that increases across all runs. An annotation that is worked on twice has two numbered items. */
  number: number
  title: string
  outcome: Outcome
  /** Who made the change. `pinloop` means the built-in editor. */
  by: 'pinloop' | 'agent'
  /** The agent's summary, or why the task failed. */
  summary: string
  commit: string | null
  /** The item's review state. A dropped item's commit is no longer on the run's branch. */
  state: 'open' | 'accepted' | 'dropped'
  /** For a follow-up, the id of the item that it follows from. */
  cause: string | null
  seconds: number
  usage: Usage | null
  /** Set for a change to code, unless the run was started with `--no-proof`. */
  proof: Proof | null
}

export type PlannedItem = { id: string; title: string }

/** A run's current task, and the items queued after it from the latest read of the feedback. */
export type RunProgress = {
  current: (PlannedItem & { startedAt: string; activity: string }) | null
  next: PlannedItem[]
}

export type Run = {
  name: string
  /** `ready` means that the run has ended and waits to be accepted or discarded. */
  status: 'running' | 'ready' | 'accepted' | 'discarded'
  agent: string
  branch: string
  worktree: string
  /** The checkout that the run started from, and into which it is accepted. */
  checkout: string
  /** The branch that the checkout was on when the run started. */
  origin: string
  /** The commit with a snapshot of the user's working tree, as the run last read it. */
  base: string
  /** The run's last commit, recorded when the run is closed and its branch deleted. */
  tip: string | null
  /** If the run is one of several variants (`--variants`), the name that they share. */
  family: string | null
  reads: number
  /** How many items were still waiting for an agent when the run ended. */
  remaining: number
  /** Why the run stopped early, if it did. */
  error: string | null
  progress: RunProgress
  /** The untracked files that were too large to include in the run's snapshot of the working tree. */
  leftOut: string[]
  items: RunItem[]
  createdAt: string
}

export function isOpenRun(run: Run): boolean {
  return run.status === 'running' || run.status === 'ready'
}

/** Returns a run's finished items that are neither accepted nor dropped. */
export function openItems(run: Run): RunItem[] {
  return run.items.filter(({ outcome, state }) => outcome === 'done' && state === 'open')
}

/** Returns the items whose commits are on the run's branch, in commit order. */
export function committedItems({ items }: Run): (RunItem & { commit: string })[] {
  return items.flatMap(({ commit, ...item }) =>
    commit && item.state !== 'dropped' ? { ...item, commit } : [],
  )
}

export function lastCommit(run: Run): string {
  return committedItems(run).at(-1)?.commit ?? run.base
}

export function countChanges(run: Run): number {
  return openItems(run).filter((item) => item.commit).length
}

export const describeLeftOut = ({ leftOut }: Run): string =>
  `Left out of the run, as untracked and large: ${leftOut.join(', ')}`

export function hasFailed(run: Run): boolean {
  return run.error !== null || run.items.some((item) => item.outcome === 'failed')
}

/** The result of Apply now, or of undoing it: the annotation, and the files changed in the checkout. */
export type Applied = { annotation: Annotation; files: string[] }

/** The result of an accept, discard, undo or update: the run, and what happened to its items. */
export type ReviewResult = Run & {
  /** The ids of the items that were accepted, dropped or undone. */
  changed: string[]
  /** The ids in `changed` that the user did not select, but that were included because of a dependency. */
  along: string[]
  /** The commit created by `accept --commit`. */
  commit: string | null
  remarks: string[]
}
