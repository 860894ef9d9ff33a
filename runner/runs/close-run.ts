import { BY_HAND, committedItems, isOpenRun, lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import { commitIfChanged } from '../../project/git/commit.ts'
import { git } from '../../project/git/git.ts'
import { callSupervisor } from '../previews/supervisor-client.ts'
import { backUpChange, backUpFilesOutsideGit, backUpOrSetAside } from '../worktrees/backups.ts'
import {
  backUpRunChanges,
  currentTree,
  removeWorktree,
  unlockBranch,
} from '../worktrees/worktree.ts'
import { listOtherVariants } from './claim-items.ts'
import { BY_HAND_TITLE } from '../worktrees/manual-edits.ts'
import { releaseItems } from './release-items.ts'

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
  await releaseItems(tx, run, open, reason)
  const siblings = await listOtherVariants(tx, run)
  if (siblings.some(isOpenRun) || [run, ...siblings].some(hasAccepted)) return
  await releaseEdits(tx, claimOwners.run(run))
}

/** Backs up the user's manual edits in the worktree that were not accepted, before the worktree is removed. */
async function backUpManualEdits(
  { store, layout }: Project,
  run: Run,
  last: Run,
): Promise<string[]> {
  const dropped = committedItems(last).filter(
    ({ id, number }) =>
      id === BY_HAND && run.items.some((it) => it.number === number && it.state === 'dropped'),
  )
  const backups: string[] = []
  let tip = lastCommit(last)
  const aside = await backUpOrSetAside(run, async () => {
    const tree = await currentTree(repositoryOf(layout), last)
    tip = await commitIfChanged(repositoryOf(layout), { tree, parent: tip, message: BY_HAND_TITLE })
    backups.push(...(await backUpFilesOutsideGit(layout, run)))
    for (const { commit } of dropped)
      backups.push(...(await backUpChange(layout, run, BY_HAND, `${commit}^`, commit)))
    return backUpRunChanges(layout, last, BY_HAND)
  })
  await store.changeRun(run.name, { tip })
  return [...backups, ...aside]
}

/** Returns the run with its dropped items marked open again if their commits are still on its branch. */
async function withItemsOnBranch(directory: string, run: Run): Promise<Run> {
  const range = `${run.base}..refs/heads/${run.branch}`
  const onBranch = await git(directory, ['rev-list', range, '--'], { allowedExitCode: 128 })
  const items = run.items.map((item) =>
    item.state === 'dropped' && item.commit && onBranch.includes(item.commit)
      ? { ...item, state: 'open' as const }
      : item,
  )
  return { ...run, items }
}

/** Removes a closed run's worktree and branch. Returns the paths of the backups made from them. */
export async function cleanUpRun(project: Project, name: string): Promise<string[]> {
  const { store, layout } = project
  const [run, directory] = [await store.getRun(name), repositoryOf(layout)]
  const backups = run.tip
    ? []
    : await backUpManualEdits(project, run, await withItemsOnBranch(directory, run))
  // Stop the run's preview, unless this process is that preview: it stops by itself once its folder is gone.
  if (layout.root !== run.worktree)
    await callSupervisor('down', { root: run.worktree, forProof: false })
  await removeWorktree(directory, run.worktree)
  await unlockBranch(directory, run)
  // Git exits with 1 if the branch does not exist, or is checked out in one of the user's worktrees.
  await git(directory, ['branch', '--delete', '--force', run.branch], { allowedExitCode: 1 })
  await store.setRunLock(name, { tidied: true })
  return backups
}
