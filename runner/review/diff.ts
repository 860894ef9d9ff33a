import { BY_HAND, isOpenRun, lastCommit, type Run } from '../../model/run.ts'
import { repositoryOf } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { diffText } from '../git/objects.ts'
import { currentTree } from '../worktrees/worktree.ts'

export type Change = {
  id: string
  /** Null for edits by hand that are no item yet. */ number: number | null
  patch: string
}

/** Files edited by hand in the worktree count. What an agent has half done does not. */
async function currentTip({ store, layout }: Project, run: Run): Promise<string> {
  const isAtRest = isOpenRun(run) && (await store.getCustody(run.name)).holder === null
  return isAtRest ? currentTree(repositoryOf(layout), run) : (run.tip ?? lastCommit(run))
}

/** The run's own changes as a patch, without the uncommitted work that it started from. */
export async function diffRun(project: Project, name: string): Promise<Run & { patch: string }> {
  const run = await project.store.getRun(name)
  return {
    ...run,
    patch: await diffText(repositoryOf(project.layout), run.base, await currentTip(project, run)),
  }
}

/** A patch for each item that has a commit. It is empty once git has collected that. */
export async function listChanges(project: Project, name: string): Promise<Change[]> {
  const run = await project.store.getRun(name)
  const patchOf = (from: string, to: string): Promise<string> =>
    diffText(repositoryOf(project.layout), from, to).catch(() => '')
  const changes: Change[] = []
  for (const { id, number, commit } of run.items)
    if (commit) changes.push({ id, number, patch: await patchOf(`${commit}^`, commit) })
  const patch = isOpenRun(run) && (await patchOf(lastCommit(run), await currentTip(project, run)))
  return patch ? [...changes, { id: BY_HAND, number: null, patch }] : changes
}
