import { BY_HAND, type Run } from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { advanceBranch, commitWorktree } from './worktree.ts'

export const BY_HAND_TITLE = 'Changes made by hand'

/** Records what the user has edited or committed in the worktree as a new item of the run. */
export async function recordManualEdits({ store, layout }: Project, run: Run): Promise<Run> {
  const commit = await commitWorktree(run, BY_HAND_TITLE, repositoryOf(layout))
  if (!commit) return run
  await store.addRunItem(run.name, {
    id: BY_HAND,
    title: BY_HAND_TITLE,
    outcome: 'done',
    summary: "These files were edited in the run's worktree.",
    commit,
    cause: null,
    seconds: 0,
    usage: null,
    proof: null,
  })
  await advanceBranch(repositoryOf(layout), run, commit)
  return store.getRun(run.name)
}
