import { PinloopError } from '../../model/error.ts'
import { BY_HAND, lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf, findGitDir } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { commitIfChanged } from '../../project/git/commit.ts'
import { resolveRevision } from '../../project/git/git.ts'
import { requireNoGitOperation } from '../../project/git/status.ts'
import { hasWorktree } from './setup.ts'
import {
  advanceBranch,
  isBranchTaken,
  isOnBranch,
  readRunChanges,
  resetWorktree,
} from './worktree.ts'

export const BY_HAND_TITLE = 'Changes made by hand'

/** Gives the run a new branch if the user has checked its branch out. The old one is theirs from then on. */
async function leaveTakenBranch({ store, layout }: Project, run: Run): Promise<Run> {
  if (!(await isBranchTaken(repositoryOf(layout), run))) return run
  let count = 2
  while (await resolveRevision(repositoryOf(layout), `refs/heads/${run.branch}+${count}`))
    count += 1
  return store.changeRun(run.name, { branch: `${run.branch}+${count}` })
}

/** Records what the user has edited or committed in the worktree as a new item, and puts the run's branch on it. */
export async function recordManualEdits(project: Project, current: Run): Promise<Run> {
  const { store, layout } = project
  const run = await leaveTakenBranch(project, current)
  const [directory, parent] = [repositoryOf(layout), lastCommit(run)]
  if (findGitDir(run.worktree)) requireNoGitOperation(run.worktree)
  const { to, tree, conflicts } = await readRunChanges(directory, run)
  if (conflicts.length > 0)
    throw new PinloopError(
      'conflict',
      `${hasWorktree(run) ? run.worktree : run.branch} was moved to another commit, and the edits made there conflict with run "${run.name}" in ${conflicts.join(', ')}. Nothing was changed. Take those edits out, or keep them as a patch and drop the run with: pinloop discard ${run.name}`,
    )
  const commit = await commitIfChanged(directory, { tree, parent, message: BY_HAND_TITLE })
  if (commit !== parent)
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
  if (to !== tree) await resetWorktree(run, commit, directory)
  else if (commit !== parent || !isOnBranch(run)) await advanceBranch(directory, run, commit)
  return commit === parent ? run : store.getRun(run.name)
}
