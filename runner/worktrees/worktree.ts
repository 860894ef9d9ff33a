import { existsSync, readFileSync } from 'node:fs'
import { mkdir, rm, rmdir, symlink } from 'node:fs/promises'
import { dirname, join, relative, resolve } from 'node:path'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { lastCommit, type Run } from '../../model/runs/run.ts'
import { commonDirOf, gitDirOf, type Layout } from '../../project/system/layout.ts'
import { commitIfChanged, PINLOOP_IDENTITY, treeOf } from '../../project/git/commit.ts'
import { git, resolveRevision } from '../../project/git/git.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import { userFolder, worktreesFolderName } from '../../project/system/user-folder.ts'
import { privateFolderOf, setUpWorktree, readWorktreeSetup } from './setup.ts'

/** Worktrees live outside the repository, so that the user's compilers, linters and test globs never find them. */
export const worktreesFolder = (layout: Layout): string =>
  join(userFolder(), 'worktrees', worktreesFolderName(layout))

const SNAPSHOT_SUBJECT = 'Snapshot of uncommitted work'

/** Returns the user's commit that a run started from, skipping Pinloop's snapshot commit of uncommitted work. */
export async function startingCommitOf({ checkout, base }: Run): Promise<string> {
  const [parent = '', ...rest] = (
    await git(checkout, ['log', '-1', '--format=%P %ce %s', base])
  ).split(' ')
  return rest.join(' ') === `${PINLOOP_IDENTITY.GIT_COMMITTER_EMAIL} ${SNAPSHOT_SUBJECT}`
    ? parent
    : base
}

/** Returns a new commit of `tree` on top of `HEAD`, or `HEAD` itself if it has that tree. Moves no branch. */
export async function commitOnHead(checkout: string, tree: string): Promise<string> {
  const parent = await git(checkout, ['rev-parse', 'HEAD'])
  return commitIfChanged(checkout, { tree, parent, message: SNAPSHOT_SUBJECT })
}

/** Whether the worktree has its `.git` file. Without it, git would act on any repository above the folder. */
export function hasWorktree({ worktree }: Pick<Run, 'worktree'>): boolean {
  return existsSync(join(worktree, '.git'))
}

function requireWorktree(run: Run): void {
  if (!hasWorktree(run))
    throw new PinloopError(
      'failed',
      `The worktree ${run.worktree} is gone. Run again, or drop the run with: pinloop discard ${run.name}`,
    )
}

/** Removes one worktree without pruning others. Symlinks in it are deleted, never followed. */
export async function removeWorktree(directory: string, worktree: string): Promise<void> {
  for (const folder of [worktree, privateFolderOf({ worktree })])
    await rm(folder, { recursive: true, force: true, maxRetries: 5 })
  // Git exits with 128 for an unknown worktree. The second `--force` removes one left locked by a killed git.
  await git(directory, ['worktree', 'remove', '--force', '--force', worktree], {
    allowedExitCode: 128,
  })
  // Removing the parent folder is expected to fail while the project has other worktrees.
  await rmdir(dirname(worktree)).catch(debugError)
}

/** Creates the run's worktree at its last commit if it is missing, then copies ignored files and links packages. */
export async function ensureWorktree(run: Run, config: Config['worktree']): Promise<void> {
  const { checkout, worktree, branch } = run
  if (!hasWorktree(run)) {
    if (run.reads > 0) await removeWorktree(checkout, worktree)
    await mkdir(dirname(worktree), { recursive: true })
    // git-crypt reads its key from the worktree's own git directory, so link the key before checking out files.
    const key = join(commonDirOf(checkout), 'git-crypt')
    const flags = ['--no-track', ...(existsSync(key) ? ['--no-checkout'] : []), '-B', branch]
    await git(checkout, ['worktree', 'add', ...flags, worktree, lastCommit(run)])
    if (existsSync(key)) {
      const link = join(gitDirOf(worktree), 'git-crypt')
      await symlink(relative(dirname(link), key), link, 'junction')
      await git(worktree, ['reset', '--hard', '--quiet'])
    }
  }
  await setUpWorktree(run, config)
}

/** Removes the lock file that a killed git process left on the run's branch. Only this run uses that branch. */
export async function unlockBranch(directory: string, { branch }: Run): Promise<void> {
  const lock = await git(directory, ['rev-parse', '--git-path', `refs/heads/${branch}.lock`])
  // Check first: with the reftable backend `refs/heads` is a file, and `rm` of a path under it would throw.
  if (existsSync(resolve(directory, lock))) await rm(resolve(directory, lock), { force: true })
}

/** Returns the tree of the run's current files, committed or not. Falls back to its branch if the worktree is gone. */
export async function currentTree(directory: string, run: Run): Promise<string> {
  if (hasWorktree(run))
    return snapshotTree(run.worktree, { exclude: readWorktreeSetup(run)?.ignored })
  const tip = await resolveRevision(directory, `refs/heads/${run.branch}`)
  return treeOf(directory, tip || lastCommit(run))
}

/** Commits all changes in the worktree on top of the run's last commit, moving no branch. Null if there are none. */
export async function commitWorktree(
  run: Run,
  message: string,
  directory?: string,
): Promise<string | null> {
  if (!directory) requireWorktree(run)
  const [parent, cwd] = [lastCommit(run), directory ?? run.worktree]
  const tree = await currentTree(cwd, run)
  const commit = await commitIfChanged(cwd, { tree, parent, message })
  return commit === parent ? null : commit
}

/** Resets the run's branch and worktree to a commit, and discards all other changes in the worktree. */
export async function resetWorktree(run: Run, commit = lastCommit(run)): Promise<void> {
  requireWorktree(run)
  await git(run.worktree, ['checkout', '--force', '-B', run.branch, commit])
  // Exclude copied files and linked packages explicitly, in case a changed `.gitignore` no longer covers them.
  const excludes = (readWorktreeSetup(run)?.ignored ?? []).map(
    (path) => `--exclude=/${path.replace(/[\\*?[]/g, '\\$&')}`,
  )
  await git(run.worktree, ['clean', '--force', '--force', '-d', ...excludes])
}

/** Moves the run's branch to a commit that already matches the worktree's files, without touching those files. */
export async function advanceBranch(directory: string, run: Run, commit: string): Promise<void> {
  const ref = `refs/heads/${run.branch}`
  if (!hasWorktree(run)) {
    await git(directory, ['update-ref', ref, commit])
    return
  }
  const head = readFileSync(join(gitDirOf(run.worktree), 'HEAD'), 'utf8')
  if (head.trim() !== `ref: ${ref}`) await git(run.worktree, ['symbolic-ref', 'HEAD', ref])
  await git(run.worktree, ['reset', '--quiet', commit])
}
