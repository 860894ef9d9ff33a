import type { Result, Task } from '../../model/runs/task.ts'
import { shorten } from '../../model/text.ts'
import { loadConfig } from '../../project/config-file.ts'
import { stageIgnoredFiles } from '../worktrees/stage-ignored-files.ts'
import { listWrittenPackages } from '../worktrees/link-packages.ts'
import { withPrivateGit } from '../worktrees/private-git.ts'
import {
  changedCopies,
  hasWorktree,
  isPackageFolder,
  isSetUp,
  readWorktreeSetup,
  setUpWorktree,
} from '../worktrees/setup.ts'
import { listFilesOutsideGit } from '../worktrees/files-outside-git.ts'
import type { TaskContext } from './attempt.ts'
import { withNormalizedFiles } from './normalize-encoding.ts'

async function reportWrittenPackages({ run, onRemark }: TaskContext, since: number): Promise<void> {
  const folders = readWorktreeSetup(run)?.ignored.filter(isPackageFolder) ?? []
  const written = await listWrittenPackages(run.worktree, folders, since)
  if (written.length > 0)
    onRemark(
      `Your own copy of ${shorten(written.join(', '), 500)} changed while the agent worked, and no discard or undo takes that back. To restore a package, delete its folder and install again. To keep an agent from your packages, set "worktree.packages" to "copy" in pinloop.config.json.`,
    )
}

/**
 * Calls the agent in the run's worktree, and adds to its summary the side effects that a commit would not show.
 * `paths` are the files that the agent is likely to read and write.
 */
export async function callAgentInWorktree(
  context: TaskContext,
  task: Task,
  paths: string[],
): Promise<Result> {
  const { project, run, agent, environment, onRemark } = context
  const { layout } = project
  const [changedBefore, outsideGit] = [changedCopies(run), await listFilesOutsideGit(run)]
  const startedAt = Date.now()
  const onBackup = (path: string): void =>
    onRemark(`Work of the agent's that could not be merged is kept in ${path}.`)
  const working = withNormalizedFiles(run.worktree, paths, () =>
    withPrivateGit(layout, run, onBackup, () => agent.perform(task, environment)),
  )
  await Promise.allSettled([working])
  if (agent.isUnconfined) await reportWrittenPackages(context, startedAt)
  // Stage after a failure too, so that the reset removes new ignored files, and a retry sees them as new again.
  const staging = hasWorktree(run) ? await stageIgnoredFiles(layout, run, outsideGit) : []
  if (hasWorktree(run) && !isSetUp(run)) await setUpWorktree(run, loadConfig(layout).worktree)
  const { value: result, recoded } = await working
  const remarks = [...staging]
  for (const path of recoded)
    remarks.push(`${path} is UTF-8 now, since its encoding lacks a character of the new text.`)
  for (const path of changedCopies(run).filter((it) => !changedBefore.includes(it)))
    remarks.push(
      `It also changed ${path}, which is ignored or in a submodule, so no accept takes that.`,
    )
  return { ...result, summary: [result.summary, ...remarks].join('\n\n') }
}
