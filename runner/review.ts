import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { PinloopError } from '../model/error.ts'
import type { Run } from '../model/run.ts'
import { decodeLines } from '../model/decode.ts'
import type { Project } from '../server/project/project.ts'
import { release } from './claims.ts'
import { applyChanges } from './worktrees/apply.ts'
import { gitBytes } from './worktrees/git.ts'
import { currentTip, removeWorktree } from './worktrees/worktree.ts'

/** The main checkout, which outlives the worktree that a command may have been typed in. */
function repositoryOf({ layout }: Project): string {
  return dirname(layout.stateDir)
}

async function getReadyRun({ store }: Project, name: string): Promise<Run> {
  const run = await store.getRun(name)
  if (run.status === 'ready') return run
  const state =
    run.status === 'running' ? 'is still running. Wait for it to end' : `was already ${run.status}`
  throw new PinloopError('conflict', `Run "${name}" ${state}.`)
}

/** The run's own changes as a patch, without the uncommitted work that it started from. */
export async function diffRun(project: Project, name: string): Promise<Run & { patch: string }> {
  const run = await project.store.getRun(name)
  const tip = await currentTip(repositoryOf(project), run)
  const args = ['diff-tree', '--patch', '--find-renames', run.base, tip]
  return { ...run, patch: decodeLines(await gitBytes(repositoryOf(project), args)) }
}

export async function acceptRun(project: Project, name: string): Promise<Run> {
  const run = await getReadyRun(project, name)
  if (!existsSync(run.checkout)) {
    throw new PinloopError(
      'not-ready',
      `Run "${name}" started in ${run.checkout}, which is gone. Its changes are on the branch ${run.branch}.`,
    )
  }
  const tip = await currentTip(run.checkout, run)
  const conflicts = await applyChanges(run.checkout, run.base, tip)
  if (conflicts.length > 0) {
    throw new PinloopError(
      'conflict',
      `Run "${name}" conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. See the lines with: pinloop diff ${name}`,
    )
  }
  const accepted = await project.store.changeRun(name, { status: 'accepted', tip })
  await removeWorktree(repositoryOf(project), run)
  return accepted
}

export async function discardRun(project: Project, name: string): Promise<Run> {
  const run = await getReadyRun(project, name)
  const tip = await currentTip(repositoryOf(project), run)
  const discarded = await project.store.transaction(async (tx) => {
    await release(tx, name, 'resolved', `Run "${name}" was discarded, and this change with it.`)
    return tx.changeRun(name, { status: 'discarded', tip })
  })
  await removeWorktree(repositoryOf(project), run)
  return discarded
}
