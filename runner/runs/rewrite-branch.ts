import {
  BY_HAND,
  committedItems,
  lastCommit,
  type Run,
  type RunItem,
} from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { replayCommits } from '../../project/git/replay.ts'
import { resetWorktree } from '../worktrees/worktree.ts'
import { releaseItems } from './release-items.ts'

/** The planned new history of a run's branch. */
export type BranchRewrite = {
  base: string
  /** Each run item's commit after a rebase, by item number. Null for an accepted change that is in the new base. */
  commits: Map<number, string | null>
  dropped: RunItem[]
  /** Why items were dropped from the run, posted as a reply in each one's thread. */
  reason: string
}

type RewriteRequest = { base: string; dropped: RunItem[]; chain: ReturnType<typeof committedItems> }

const includesItem = (items: RunItem[], item: RunItem): boolean =>
  items.some(({ number }) => number === item.number)

/** Returns these items plus the run's other open items for the same notes and, recursively, their follow-ups. */
export function withDependents(run: Run, items: RunItem[]): RunItem[] {
  const ids = new Set(items.map(({ id }) => id).filter((id) => id !== BY_HAND))
  const isAffected = (it: RunItem): boolean =>
    includesItem(items, it) || ids.has(it.id) || ids.has(it.cause ?? '')
  const all = run.items.filter((it) => it.state === 'open' && isAffected(it))
  return all.length > items.length ? withDependents(run, all) : all
}

/** Replays a run's commits on `base`. An item that conflicts is dropped, together with its dependents. */
export async function planRewrite(
  directory: string,
  run: Run,
  { base, dropped, chain }: RewriteRequest,
): Promise<Pick<BranchRewrite, 'commits' | 'dropped'> & { conflicts: string[] }> {
  const remaining = chain.filter((item) => !includesItem(dropped, item))
  const ids = remaining.map(({ commit }) => commit)
  const { commits, conflicts } = await replayCommits(directory, base, ids)
  const conflicting = remaining[commits.length]
  if (!conflicting) {
    const moved = new Map(remaining.map(({ number }, index) => [number, commits[index] ?? null]))
    return { commits: moved, dropped, conflicts }
  }
  const more = withDependents(run, [...dropped, conflicting])
  // An accepted change is already in the checkout and cannot be dropped, so only its commit is left out.
  const rest = conflicting.state === 'open' ? chain : chain.filter((item) => item !== conflicting)
  const plan = await planRewrite(directory, run, { base, dropped: more, chain: rest })
  return { ...plan, conflicts: [...new Set([...conflicts, ...plan.conflicts])] }
}

/** Rewrites a run's branch. The store is updated first, so that after a crash the next command resets the worktree. */
export async function applyRewrite(
  { store, layout }: Project,
  run: Run,
  { base, commits, dropped, reason }: BranchRewrite,
): Promise<Run> {
  const changes = committedItems(run)
    .filter((item) => !includesItem(dropped, item))
    .map(({ number }) => ({ number, commit: commits.get(number) ?? null }))
  const rewritten = await store.transaction(async (tx) => {
    await tx.setRunLock(run.name, { unsettled: true })
    await releaseItems(tx, await tx.changeRunItems(run.name, changes), dropped, reason)
    return tx.changeRun(run.name, { base })
  })
  await resetWorktree(rewritten, lastCommit(rewritten), repositoryOf(layout))
  await store.setRunLock(run.name, { unsettled: false })
  return rewritten
}
