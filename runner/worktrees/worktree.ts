import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { mkdir, rm, rmdir } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import type { Config } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { lastCommit, type Run } from '../../model/run.ts'
import { gitDirOf, type Layout } from '../../server/project/layout.ts'
import { commitIfChanged, treeOf } from '../git/commit.ts'
import { git, resolveRevision } from '../git/git.ts'
import { snapshotTree } from '../git/snapshot.ts'
import { userFolder } from '../user-folder.ts'
import { provide, readProvisions } from './provisions.ts'

/** Outside the repository, where none of the user's compilers, linters or test globs look. */
export function worktreesFolder({ stateDir }: Layout): string {
  const hash = createHash('sha256').update(stateDir).digest('hex').slice(0, 8)
  return join(userFolder(), 'worktrees', `${basename(dirname(stateDir))}-${hash}`)
}

/** A commit on top of `HEAD` with these files, or `HEAD` itself where it has them. */
export async function commitOnHead(checkout: string, tree: string): Promise<string> {
  const parent = await git(checkout, ['rev-parse', 'HEAD'])
  return commitIfChanged(checkout, { tree, parent, message: 'Snapshot of uncommitted work' })
}

/** Without its `.git` file, git would act on whichever repository lies above the folder. */
export function isIntact({ worktree }: Pick<Run, 'worktree'>): boolean {
  return existsSync(join(worktree, '.git'))
}

function requireIntact(run: Run): void {
  if (!isIntact(run))
    throw new PinloopError(
      'failed',
      `The worktree ${run.worktree} is gone. Run again, or drop the run with: pinloop discard ${run.name}`,
    )
}

/** Removes this worktree and no other. The links in it are removed, and never followed. */
export async function removeWorktree(directory: string, worktree: string): Promise<void> {
  await rm(worktree, { recursive: true, force: true, maxRetries: 5 })
  // Git answers 128 where it knows no such worktree. One that was killed half made is locked.
  await git(directory, ['worktree', 'remove', '--force', '--force', worktree], { answers: 128 })
  // Fails, as it should, while the project has other worktrees.
  await rmdir(dirname(worktree)).catch(() => undefined)
}

/** Makes the run's worktree at its last commit where there is none, and brings it what it needs. */
export async function ensureWorktree(run: Run, config: Config['worktree']): Promise<void> {
  const { checkout, worktree, branch } = run
  if (!isIntact(run)) {
    if (run.reads > 0) await removeWorktree(checkout, worktree)
    await mkdir(dirname(worktree), { recursive: true })
    await git(checkout, ['worktree', 'add', '--no-track', '-B', branch, worktree, lastCommit(run)])
  }
  await provide(run, config)
}

/** A git that was killed leaves its lock on the branch, which is this run's alone. */
export async function unlockBranch(directory: string, { branch }: Run): Promise<void> {
  const lock = await git(directory, ['rev-parse', '--git-path', `refs/heads/${branch}.lock`])
  // With reftable, `refs/heads` is a file.
  if (existsSync(resolve(directory, lock))) await rm(resolve(directory, lock), { force: true })
}

/** The run's files as they stand, whoever changed or committed them. */
export async function currentTree(directory: string, run: Run): Promise<string> {
  if (isIntact(run)) return snapshotTree(run.worktree, readProvisions(run)?.ignored)
  const tip = await resolveRevision(directory, `refs/heads/${run.branch}`)
  return treeOf(directory, tip || lastCommit(run))
}

/** Everything in the worktree as one commit after the run's last. Null where nothing has changed. */
export async function commitWorktree(
  run: Run,
  message: string,
  directory?: string,
): Promise<string | null> {
  if (!directory) requireIntact(run)
  const [parent, place] = [lastCommit(run), directory ?? run.worktree]
  const commit = await commitIfChanged(place, {
    tree: await currentTree(place, run),
    parent,
    message,
  })
  return commit === parent ? null : commit
}

/** Puts the run's branch and worktree at a commit, and drops every other change in it. */
export async function resetWorktree(run: Run, commit = lastCommit(run)): Promise<void> {
  requireIntact(run)
  await git(run.worktree, ['checkout', '--force', '-B', run.branch, commit])
  // A changed `.gitignore` must not cost the worktree what it was given.
  const spared = (readProvisions(run)?.ignored ?? []).map(
    (path) => `--exclude=/${path.replace(/[\\*?[]/g, '\\$&')}`,
  )
  await git(run.worktree, ['clean', '--force', '--force', '-d', ...spared])
}

/** For a commit that holds the worktree's files as they are. It touches none of them. */
export async function advanceBranch(directory: string, run: Run, commit: string): Promise<void> {
  const ref = `refs/heads/${run.branch}`
  if (!isIntact(run)) {
    await git(directory, ['update-ref', ref, commit])
    return
  }
  const head = readFileSync(join(gitDirOf(run.worktree), 'HEAD'), 'utf8')
  if (head.trim() !== `ref: ${ref}`) await git(run.worktree, ['symbolic-ref', 'HEAD', ref])
  await git(run.worktree, ['reset', '--quiet', commit])
}
