import { BY_HAND, chainOf, type Run, type RunItem } from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { git } from '../git/git.ts'
import { replay } from '../git/replay.ts'
import { isIntact, resetWorktree } from '../worktrees/worktree.ts'
import { letGo } from './let-go.ts'

/** The planned new history of a run's branch. */
export type Rewrite = {
  base: string
  /** The new commit for each item number. Null for an accepted change that the new base already contains. */
  commits: Map<number, string | null>
  dropped: RunItem[]
  /** The reply that tells the dropped items' threads why they were dropped. */
  reason: string
}

/** Returns these items plus the run's other open items for the same notes and, recursively, their follow-ups. */
export function withDependents(run: Run, items: RunItem[]): RunItem[] {
  const ids = new Set(items.map(({ id }) => id).filter((id) => id !== BY_HAND))
  const all = run.items.filter(
    (it) =>
      it.state === 'open' &&
      (items.some(({ number }) => number === it.number) ||
        ids.has(it.id) ||
        ids.has(it.cause ?? '')),
  )
  return all.length > items.length ? withDependents(run, all) : all
}

/** Replays a run's commits on `base`. An item that conflicts is dropped, together with its dependents. */
export async function planDropping(
  directory: string,
  run: Run,
  {
    base,
    dropped,
    chain,
  }: Pick<Rewrite, 'base' | 'dropped'> & { chain: ReturnType<typeof chainOf> },
): Promise<Pick<Rewrite, 'commits' | 'dropped'> & { conflicts: string[] }> {
  const kept = chain.filter((item) => !dropped.some(({ number }) => number === item.number))
  const ids = kept.map(({ commit }) => commit)
  const { commits, conflicts } = await replay(directory, base, ids)
  const clashing = kept[commits.length]
  if (!clashing)
    return {
      commits: new Map(kept.map(({ number }, index) => [number, commits[index] ?? null])),
      dropped,
      conflicts,
    }
  const more = withDependents(run, [...dropped, clashing])
  // An accepted change is already in the checkout and cannot be dropped, so only its commit is left out.
  const rest = clashing.state === 'open' ? chain : chain.filter((item) => item !== clashing)
  const plan = await planDropping(directory, run, { base, dropped: more, chain: rest })
  return { ...plan, conflicts: [...new Set([...conflicts, ...plan.conflicts])] }
}

/** Rewrites a run's branch. The store is updated first, so that after a crash the next command resets the worktree. */
export async function applyRewrite(
  { store, layout }: Project,
  run: Run,
  { base, commits, dropped, reason }: Rewrite,
): Promise<Run> {
  const changes = chainOf(run)
    .filter((item) => !dropped.some(({ number }) => number === item.number))
    .map(({ number }) => ({ number, commit: commits.get(number) ?? null }))
  const rewritten = await store.transaction(async (tx) => {
    await tx.setCustody(run.name, { unsettled: true })
    await letGo(tx, await tx.changeRunItems(run.name, changes), dropped, reason)
    return tx.changeRun(run.name, { base })
  })
  if (isIntact(run)) await resetWorktree(rewritten)
  else await git(repositoryOf(layout), ['update-ref', '-d', `refs/heads/${run.branch}`])
  await store.setCustody(run.name, { unsettled: false })
  return rewritten
}
