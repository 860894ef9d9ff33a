import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { git } from '../../project/git/git.ts'
import { hasWorktree } from '../worktrees/setup.ts'
import { ensureWorktree, removeWorktree } from '../worktrees/worktree.ts'

export async function prepareWorktree({ store }: Project, run: Run, config: Config): Promise<void> {
  await store.setRunLock(run.name, { unsettled: !hasWorktree(run) })
  await ensureWorktree(run, config.worktree)
  await store.setRunLock(run.name, { unsettled: false })
}

/** Creates the worktree for the first of the new `runs`. On failure, removes its branch and folder, and all `runs`. */
export async function prepareOrRemoveRuns(
  project: Project,
  runs: Run[],
  config: Config,
): Promise<void> {
  const [first] = runs
  if (!first) return
  try {
    await prepareWorktree(project, first, config)
  } catch (error) {
    await removeWorktree(first.checkout, first.worktree).catch(debugError)
    await git(first.checkout, ['update-ref', '-d', `refs/heads/${first.branch}`]).catch(debugError)
    for (const { name } of runs) await project.store.removeRun(name)
    throw error
  }
}
