import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, rm, rmdir } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import envPaths from 'env-paths'
import { PinloopError } from '../../model/error.ts'
import type { Run } from '../../model/run.ts'
import type { Layout } from '../../server/project/layout.ts'
import { commitIfChanged } from './commit.ts'
import { git, resolveRevision } from './git.ts'
import { snapshotTree } from './snapshot.ts'

export const BRANCH_PREFIX = 'pinloop/'

/** Outside the repository, where none of the user's compilers, linters or test globs look. */
export function worktreesFolder({ stateDir }: Layout): string {
  const paths = envPaths('pinloop', { suffix: '' })
  // On Linux, `log` is the XDG state directory.
  const home = process.platform === 'linux' ? paths.log : paths.data
  const hash = createHash('sha256').update(stateDir).digest('hex').slice(0, 8)
  return join(home, 'worktrees', `${basename(dirname(stateDir))}-${hash}`)
}

/** A commit on top of `HEAD` with the checkout's uncommitted work, or `HEAD` where there is none. */
export async function commitCheckout(checkout: string): Promise<string> {
  const parent = await git(checkout, ['rev-parse', 'HEAD'])
  const tree = await snapshotTree(checkout)
  return commitIfChanged(checkout, { tree, parent, message: 'Snapshot of uncommitted work' })
}

export async function createWorktree({ checkout, worktree, branch, base }: Run): Promise<void> {
  await mkdir(dirname(worktree), { recursive: true })
  await git(checkout, ['worktree', 'add', '--no-track', '-b', branch, worktree, base])
}

/** Without its `.git` file, git would act on whichever repository lies above the folder. */
function isIntact({ worktree }: Run): boolean {
  return existsSync(join(worktree, '.git'))
}

function requireIntact(run: Run): void {
  if (!isIntact(run)) throw new PinloopError('failed', `The worktree ${run.worktree} is gone.`)
}

/** Everything in the worktree as one commit on `parent`, whatever was committed there meanwhile. */
export async function commitWorktree(run: Run, parent: string, message: string): Promise<string> {
  requireIntact(run)
  return commitIfChanged(run.worktree, { tree: await snapshotTree(run.worktree), parent, message })
}

/** Puts the run's branch and worktree at `commit`, and drops every other change in it. */
export async function resetWorktree(run: Run, commit: string): Promise<void> {
  requireIntact(run)
  await git(run.worktree, ['checkout', '--force', '-B', run.branch, commit])
  await git(run.worktree, ['clean', '--force', '--force', '-d'])
}

/** The last commit that a task made. */
export function lastTaskCommit({ items, base }: Run): string {
  return items.findLast((item) => item.commit)?.commit ?? base
}

/** The run as it stands. Files edited by hand in its worktree are part of it. */
export async function currentTip(directory: string, run: Run): Promise<string> {
  if (run.tip) return run.tip
  if (run.status === 'running') return lastTaskCommit(run)
  const tip = (await resolveRevision(directory, `refs/heads/${run.branch}`)) || lastTaskCommit(run)
  return isIntact(run) ? commitWorktree(run, tip, 'Changes made by hand') : tip
}

/** Removes this run's worktree and branch, and no other. */
export async function removeWorktree(directory: string, run: Run): Promise<void> {
  if (!isIntact(run)) await rm(run.worktree, { recursive: true, force: true })
  // Git answers 128 where it knows no such worktree, and 1 where there is no such branch.
  await git(directory, ['worktree', 'remove', '--force', run.worktree], { answers: 128 })
  await git(directory, ['branch', '--delete', '--force', run.branch], { answers: 1 })
  // Fails, as it should, while the project has other worktrees.
  await rmdir(dirname(run.worktree)).catch(() => undefined)
}
