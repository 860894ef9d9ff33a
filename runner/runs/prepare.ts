import type { Config } from '../../model/config.ts'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { git } from '../git/git.ts'
import { ensureWorktree, isIntact, removeWorktree } from '../worktrees/worktree.ts'

export async function prepareWorktree({ store }: Project, run: Run, config: Config): Promise<void> {
  await store.setCustody(run.name, { unsettled: !isIntact(run) })
  await ensureWorktree(run, config.worktree)
  await store.setCustody(run.name, { unsettled: false })
}

/** Creates the first new run's worktree. On failure, removes its branch and folder, and all the new runs' records. */
export async function prepareOrWithdraw(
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
