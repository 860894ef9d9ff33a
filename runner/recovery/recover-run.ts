import { debugError } from '../../model/debug.ts'
import { isOpenRun, lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { git } from '../../project/git/git.ts'
import { recoverJournal } from '../checkout/apply-journal.ts'
import { backUpFilesOutsideGit, backUpUncommittedChanges } from '../worktrees/backups.ts'
import { restoreSharedGit } from '../worktrees/private-git.ts'
import { readWorktreeSetup } from '../worktrees/setup.ts'
import { removeWorktree, resetWorktree, unlockBranch } from '../worktrees/worktree.ts'
import { cleanUpRun } from '../runs/close-run.ts'
import { finishRun } from '../runs/finish-run.ts'

/** Resets the worktree of an interrupted run to its last commit. Returns the paths of the backups made first. */
export async function restoreWorktree({ store, layout }: Project, run: Run): Promise<string[]> {
  if (!(await store.getRunLock(run.name)).unsettled) return []
  const directory = repositoryOf(layout)
  restoreSharedGit(run)
  // A worktree with no setup record was never fully created, so it holds no work to back up.
  const isSetUp = readWorktreeSetup(run) !== undefined
  const backups =
    (isSetUp && (await backUpUncommittedChanges(layout, run, 'dropped').catch(debugError))) || []
  await unlockBranch(directory, run)
  const isReset = isSetUp && (await resetWorktree(run).then(() => true, debugError))
  if (!isReset) {
    backups.push(...(await backUpFilesOutsideGit(layout, run)))
    await removeWorktree(directory, run.worktree)
    await git(directory, ['update-ref', `refs/heads/${run.branch}`, lastCommit(run)])
  }
  await store.setRunLock(run.name, { unsettled: false })
  return backups
}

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
  const backups = (await restoreWorktree(project, run).catch(debugError)) ?? []
  await store.setRunLock(name, { unsettled: false })
  if (run.status !== 'running') return
  const saved = backups.length > 0 ? ` What was half done is kept in ${backups.join(', ')}.` : ''
  await finishRun(project, name, `The process that ran it ended early.${saved}`)
}
