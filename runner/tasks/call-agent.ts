import { debugError } from '../../model/debug.ts'
import type { Result, Task } from '../../model/task.ts'
import { takeIgnoredWork } from '../worktrees/ignored-work.ts'
import { keepPatch } from '../worktrees/keep.ts'
import { withPrivateGit } from '../worktrees/private-git.ts'
import { changedCopies } from '../worktrees/provisions.ts'
import { listFilesOutsideGit } from '../worktrees/files-outside-git.ts'
import type { Bench } from './attempt.ts'
import { withPlainFiles } from './plain-files.ts'

/** Calls the agent in the run's worktree. `remarks` describe side effects that the task's commit would not show. */
export async function performInWorktree(
  { project: { layout }, run, agent, workplace }: Bench,
  task: Task,
  paths: string[],
): Promise<{ result: Result; remarks: string[] }> {
  const [changedBefore, outsideGit] = [changedCopies(run), await listFilesOutsideGit(run)]
  const kept: string[] = []
  const keep = (patch: Buffer): void => void kept.push(keepPatch(layout, run, 'set-aside', patch))
  const { value: result, recoded } = await withPlainFiles(run.worktree, paths, () =>
    withPrivateGit(run, keep, () => agent.perform(task, workplace)),
  ).catch(async (error: unknown) => {
    // Stage new ignored files so that the reset after a failure removes them, and a retry sees them as new again.
    await takeIgnoredWork(layout, run, outsideGit).catch(debugError)
    throw error
  })
  const remarks = [
    ...kept.map((path) => `What it stashed or left on another branch is kept in ${path}.`),
    ...(await takeIgnoredWork(layout, run, outsideGit)),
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
