import type * as z from 'zod'
import type { Annotation } from '../annotations/annotation.ts'
import type { reviewResultSchema, runSchema } from './run-schema.ts'

export type Run = z.output<typeof runSchema>
export type RunItem = Run['items'][number]
export type Outcome = RunItem['outcome']
export type RunProgress = Run['progress']
export type PlannedItem = RunProgress['next'][number]
export type ReviewResult = z.output<typeof reviewResultSchema>

export const BRANCH_PREFIX = 'pinloop/'

/** The id of the run item that records what the user edited by hand in the run's worktree. */
export const BY_HAND = 'by-hand'

export const editItemId = (path: string): string => `edit:${path}`

/** Returns the file's path if an item id is that of an edit, and otherwise undefined. */
export const editedPathOf = (id: string): string | undefined => /^edit:(.*)/s.exec(id)?.[1]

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
