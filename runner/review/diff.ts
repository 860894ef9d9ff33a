import { debugError } from '../../model/debug.ts'
import { BY_HAND, isOpenRun, lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { diffText } from '../../project/git/objects.ts'
import { currentTree } from '../worktrees/worktree.ts'
import { requireCommits } from './review-result.ts'

export type ItemPatch = {
  id: string
  /** The run item's number. Null for manual edits in the worktree that are not yet an item. */
  number: number | null
  patch: string
}

/** Returns the run's latest tree or commit. Manual edits in the worktree count; an agent's unfinished work does not. */
async function currentTip({ store, layout }: Project, run: Run): Promise<string> {
  const isIdle = isOpenRun(run) && (await store.getRunLock(run.name)).holder === null
  return isIdle ? currentTree(repositoryOf(layout), run) : (run.tip ?? lastCommit(run))
}

/** Returns the run with a patch of its changes, excluding the user's uncommitted work that it started from. */
export async function diffRun(project: Project, name: string): Promise<Run & { patch: string }> {
  const run = await project.store.getRun(name)
  await requireCommits(project, run)
  const tip = await currentTip(project, run)
  return { ...run, patch: await diffText(repositoryOf(project.layout), run.base, tip) }
}

/** Returns a patch for each run item that has a commit. The patch is empty if git has garbage-collected the commit. */
export async function listChanges(project: Project, name: string): Promise<ItemPatch[]> {
  const run = await project.store.getRun(name)
  const patchOf = async (from: string, to: string): Promise<string> =>
    (await diffText(repositoryOf(project.layout), from, to).catch(debugError)) ?? ''
  const changes: ItemPatch[] = []
  for (const { id, number, commit } of run.items)
    if (commit) changes.push({ id, number, patch: await patchOf(`${commit}^`, commit) })
  const patch = isOpenRun(run) && (await patchOf(lastCommit(run), await currentTip(project, run)))
  return patch ? [...changes, { id: BY_HAND, number: null, patch }] : changes
}
