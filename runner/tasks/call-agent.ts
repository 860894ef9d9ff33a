import { debugError } from '../../model/debug.ts'
import type { Result, Task } from '../../model/runs/task.ts'
import { stageIgnoredFiles } from '../worktrees/stage-ignored-files.ts'
import { backUpPatch } from '../worktrees/backups.ts'
import { withPrivateGit } from '../worktrees/private-git.ts'
import { changedCopies } from '../worktrees/setup.ts'
import { listFilesOutsideGit } from '../worktrees/files-outside-git.ts'
import type { TaskContext } from './attempt.ts'
import { withNormalizedFiles } from './normalize-encoding.ts'

/** Calls the agent in the run's worktree. `remarks` describe side effects that the task's commit would not show. */
export async function callAgentInWorktree(
  { project: { layout }, run, agent, workplace }: TaskContext,
  task: Task,
  paths: string[],
): Promise<{ result: Result; remarks: string[] }> {
  const [changedBefore, outsideGit] = [changedCopies(run), await listFilesOutsideGit(run)]
  const backups: string[] = []
  const backUp = (patch: Buffer): void =>
    void backups.push(backUpPatch(layout, run, 'set-aside', patch))
  const { value: result, recoded } = await withNormalizedFiles(run.worktree, paths, () =>
    withPrivateGit(run, backUp, () => agent.perform(task, workplace)),
  ).catch(async (error: unknown) => {
    // Stage new ignored files so that the reset after a failure removes them, and a retry sees them as new again.
    await stageIgnoredFiles(layout, run, outsideGit).catch(debugError)
    throw error
  })
  const remarks = [
    ...backups.map((path) => `What it stashed or left on another branch is kept in ${path}.`),
    ...(await stageIgnoredFiles(layout, run, outsideGit)),
    ...recoded.map(
      (path) => `${path} is UTF-8 now, since its encoding lacks a character of the new text.`,
    ),
    ...changedCopies(run)
      .filter((path) => !changedBefore.includes(path))
      .map(
        (path) =>
          `It also changed ${path}, which is ignored or in a submodule, so no accept takes that.`,
      ),
  ]
  return { result, remarks }
}
