import { BY_HAND, chainOf, isOpenRun, lastCommit, type Run } from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import type { Store } from '../../server/store/store.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import { git } from '../git/git.ts'
import { ask } from '../previews/client.ts'
import { keepChange, keepFilesOutsideGit } from '../worktrees/keep.ts'
import { commitWorktree, removeWorktree, unlockBranch } from '../worktrees/worktree.ts'
import { siblingsOf } from './claims.ts'
import { BY_HAND_TITLE } from './hand-edits.ts'
import { letGo } from './let-go.ts'

export const hasAccepted = ({ items }: Run): boolean =>
  items.some(({ state }) => state === 'accepted')

/** Closes a run in the store. `cleanUpRun` then removes its worktree and branch. */
export async function closeRun(
  tx: Store,
  name: string,
  status: 'accepted' | 'discarded',
  reason: string,
): Promise<void> {
  const run = await tx.changeRun(name, { status })
  const open = run.items.filter(({ state }) => state === 'open')
  await letGo(tx, run, open, reason)
  const siblings = await siblingsOf(tx, run)
  if (siblings.some(isOpenRun) || [run, ...siblings].some(hasAccepted)) return
  await giveEditsBack(tx, takers.run(run))
}

/** Backs up the user's manual edits in the worktree that were not accepted, before the worktree is removed. */
async function keepHandEdits({ store, layout }: Project, run: Run, last: Run): Promise<string[]> {
  const loose = await commitWorktree(last, BY_HAND_TITLE, repositoryOf(layout))
  const dropped = chainOf(last).filter(
    ({ id, number }) =>
      id === BY_HAND && run.items.some((it) => it.number === number && it.state === 'dropped'),
  )
  const kept = await keepFilesOutsideGit(layout, run)
  for (const commit of [...dropped.map((item) => item.commit), ...(loose ? [loose] : [])])
    kept.push(...(await keepChange(layout, run, BY_HAND, `${commit}^`, commit)))
  await store.changeRun(run.name, { tip: loose ?? lastCommit(last) })
  return kept
}

/** Returns the run with its dropped items marked open again if their commits are still on its branch. */
async function asOnBranch(directory: string, run: Run): Promise<Run> {
  const range = `${run.base}..refs/heads/${run.branch}`
  const onBranch = await git(directory, ['rev-list', range, '--'], { answers: 128 })
  const items = run.items.map((item) =>
    item.state === 'dropped' && item.commit && onBranch.includes(item.commit)
      ? { ...item, state: 'open' as const }
      : item,
  )
  return { ...run, items }
}

/** Removes a closed run's worktree and branch. Returns the paths of the backups made from them. */
export async function tidy(project: Project, name: string): Promise<string[]> {
  const { store, layout } = project
  const [run, directory] = [await store.getRun(name), repositoryOf(layout)]
  const kept = run.tip ? [] : await keepHandEdits(project, run, await asOnBranch(directory, run))
  // Stop the run's preview, unless this process is that preview: it stops by itself once its folder is gone.
  if (layout.root !== run.worktree) await ask('down', { root: run.worktree, forProof: false })
  await removeWorktree(directory, run.worktree)
  await unlockBranch(directory, run)
  // Git exits with 1 if the branch does not exist, or is checked out in one of the user's worktrees.
  await git(directory, ['branch', '--delete', '--force', run.branch], { answers: 1 })
  await store.setCustody(name, { tidied: true })
  return kept
}
