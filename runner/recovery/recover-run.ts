import { debugError } from '../../model/debug.ts'
import { isOpenRun, lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { recoverJournal } from '../checkout/apply-journal.ts'
import { backUpFilesOutsideGit, backUpOrSetAside } from '../worktrees/backups.ts'
import { leavePrivateGit } from '../worktrees/private-git.ts'
import { readWorktreeSetup } from '../worktrees/setup.ts'
import {
  advanceBranch,
  backUpRunChanges,
  removeWorktree,
  resetWorktree,
  unlockBranch,
} from '../worktrees/worktree.ts'
import { cleanUpRun } from '../runs/close-run.ts'
import { finishRun } from '../runs/finish-run.ts'

/** Resets the worktree of an interrupted run to its last commit. Returns the paths of the backups made first. */
export async function restoreWorktree({ store, layout }: Project, run: Run): Promise<string[]> {
  if (!(await store.getRunLock(run.name)).unsettled) return []
  const directory = repositoryOf(layout)
  // A worktree with no record of its copied files and packages was never fully created, so it has no work to back up.
  const backUp = async (work: () => Promise<string[]>): Promise<string[]> =>
    readWorktreeSetup(run) ? backUpOrSetAside(run, work) : []
  const backups = await backUp(async () => [
    ...(await leavePrivateGit(layout, run)).backups,
    ...(await backUpRunChanges(layout, run, 'dropped')),
  ])
  await unlockBranch(directory, run)
  const isReset = readWorktreeSetup(run) && (await resetWorktree(run).then(() => true, debugError))
  if (!isReset) {
    backups.push(...(await backUp(() => backUpFilesOutsideGit(layout, run))))
    await removeWorktree(directory, run.worktree)
    await advanceBranch(directory, run, lastCommit(run))
  }
  await store.setRunLock(run.name, { unsettled: false })
  return backups
}

/** Adds the paths of the backups that `restoreWorktree` made to the message of the error that stopped a run. */
export const withBackups = (message: string, backups: string[] = []): string =>
  backups.length > 0 ? `${message} What was half done is kept in ${backups.join(', ')}.` : message

/** Recovers a run whose process died, keeping its finished commits. The caller must hold the run's lock. */
export async function recoverRun(project: Project, name: string): Promise<void> {
  const { store } = project
  await recoverJournal(project, name)
  const run = await store.getRun(name)
  if (!isOpenRun(run)) {
    if (!(await store.getRunLock(name)).tidied) await cleanUpRun(project, name)
    return
  }
  // Go on even if the worktree cannot be reset, so that the user can still discard the run.
  const backups = await restoreWorktree(project, run).catch(debugError)
  await store.setRunLock(name, { unsettled: false })
  if (run.status !== 'running') return
  await finishRun(project, name, withBackups('The process that ran it ended early.', backups))
}
