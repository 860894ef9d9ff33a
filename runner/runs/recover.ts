import { debugError } from '../../model/debug.ts'
import { isOpenRun, lastCommit, type Run } from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { git } from '../git/git.ts'
import { recoverTransfers } from '../review/transfer.ts'
import { keepFilesOutsideGit, keepLooseChanges } from '../worktrees/keep.ts'
import { restoreSharedGit } from '../worktrees/private-git.ts'
import { readProvisions } from '../worktrees/provisions.ts'
import { removeWorktree, resetWorktree, unlockBranch } from '../worktrees/worktree.ts'
import { tidy } from './close.ts'
import { finishRun } from './finish.ts'

/** Resets the worktree of an interrupted run to its last commit. Returns the paths of the backups made first. */
export async function settleWorktree({ store, layout }: Project, run: Run): Promise<string[]> {
  if (!(await store.getCustody(run.name)).unsettled) return []
  const directory = repositoryOf(layout)
  restoreSharedGit(run)
  // A worktree with no setup record was never fully created, so it holds no work to back up.
  const isWhole = readProvisions(run) !== undefined
  const kept = (isWhole && (await keepLooseChanges(layout, run, 'dropped').catch(debugError))) || []
  await unlockBranch(directory, run)
  const isReset = isWhole && (await resetWorktree(run).then(() => true, debugError))
  if (!isReset) {
    kept.push(...(await keepFilesOutsideGit(layout, run)))
    await removeWorktree(directory, run.worktree)
    await git(directory, ['update-ref', `refs/heads/${run.branch}`, lastCommit(run)])
  }
  await store.setCustody(run.name, { unsettled: false })
  return kept
}

/** Recovers a run whose process died, keeping its finished commits. The caller must hold the run's lock. */
export async function recoverRun(project: Project, name: string): Promise<void> {
  const { store } = project
  await recoverTransfers(project, name)
  const run = await store.getRun(name)
  if (!isOpenRun(run)) {
    if (!(await store.getCustody(name)).tidied) await tidy(project, name)
    return
  }
  // Go on even if the worktree cannot be reset, so that the user can still discard the run.
  const kept = (await settleWorktree(project, run).catch(debugError)) ?? []
  await store.setCustody(name, { unsettled: false })
  if (run.status !== 'running') return
  const saved = kept.length > 0 ? ` What was half done is kept in ${kept.join(', ')}.` : ''
  await finishRun(project, name, `The process that ran it ended early.${saved}`)
}
