/** Pushes a run's branch from a worker's clone to the team's repository. */
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Layout } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import type { Lease } from '../team/lease.ts'
import { git } from '../../project/git/git.ts'
import { userFolder } from '../../project/system/user-folder.ts'
import { pushBranch, remoteTip } from './worker-clone.ts'

const RETRIES_MS = [1000, 3000]

type Claim = { team: Project; run: Run; lease: Lease }

/**
 * Returns the remote commit of a run's branch, and records `tip` as about to be pushed. Throws unless the branch is
 * absent or was pushed by a worker on this run, so that a person's branch is never overwritten.
 */
export async function claimBranch(claim: Claim, layout: Layout, tip = ''): Promise<string> {
  const { team, run, lease } = claim
  const remoteCommit = await remoteTip(layout, run.branch)
  await team.store.transaction(async (tx) => {
    await lease.confirm(tx)
    const pushed = (await tx.getRunLock(run.name)).holder ?? ''
    if (remoteCommit && !pushed.includes(remoteCommit))
      throw new PinloopError(
        'conflict',
        `The repository has a branch ${run.branch} already. Start the run under another name.`,
      )
    if (tip) await tx.setRunLock(run.name, { holder: `${pushed} ${tip}` })
  })
  return remoteCommit
}

/** Pushes a run's branch, with retries. If all fail, saves the commits in a git bundle, since the clone is deleted. */
export async function pushRun(
  claim: Claim,
  layout: Layout,
  tip: string,
  retries = RETRIES_MS,
): Promise<void> {
  const { run, team } = claim
  try {
    await pushBranch(layout, run.branch, tip, await claimBranch(claim, layout, tip))
  } catch (error) {
    const [wait, ...rest] = retries
    if (wait) return sleep(wait).then(() => pushRun(claim, layout, tip, rest))
    const folder = join(userFolder(), 'unpushed')
    const file = join(folder, `${team.name}-${tip.slice(0, 12)}.bundle`)
    mkdirSync(folder, { recursive: true })
    await git(layout.root, ['bundle', 'create', '--quiet', file, `refs/heads/${run.branch}`])
    throw new PinloopError(
      'failed',
      `${messageOf(error)} The worker has kept the commits: git fetch ${file} ${run.branch}`,
    )
  }
}
