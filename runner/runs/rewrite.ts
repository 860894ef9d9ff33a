import { BY_HAND, chainOf, type Run, type RunItem } from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { git } from '../git/git.ts'
import { replay } from '../git/replay.ts'
import { isIntact, resetWorktree } from '../worktrees/worktree.ts'
import { letGo } from './let-go.ts'

/** A run's branch as it is to be. */
export type Rewrite = {
  base: string
  /** By item number. Null for an accepted change, which the new base holds. */
  commits: Map<number, string | null>
  dropped: RunItem[]
  /** Why those are dropped, for their threads. */
  reason: string
}

/** These items, the other tasks for the same notes, and all that follows from them. */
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

/** Replays the chain's items on `base`. One that conflicts is dropped, with what depends on it. */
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
  const { commits, conflicts } = await replay(
    directory,
    base,
    kept.map(({ commit }) => commit),
  )
  const clashing = kept[commits.length]
  if (!clashing)
    return {
      commits: new Map(kept.map(({ number }, index) => [number, commits[index] ?? null])),
      dropped,
      conflicts,
    }
  const more = withDependents(run, [...dropped, clashing])
  // An accepted change cannot be dropped. It is the checkout's now, and leaves the chain.
  const rest = clashing.state === 'open' ? chain : chain.filter((item) => item !== clashing)
  const plan = await planDropping(directory, run, { base, dropped: more, chain: rest })
  return { ...plan, conflicts: [...new Set([...conflicts, ...plan.conflicts])] }
}

/** The store changes first. Should the process die then, the next one puts the worktree right. */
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
