import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { mkdir, rm, rmdir, symlink } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { lastCommit, type Run } from '../../model/runs/run.ts'
import {
  commonDirOf,
  findLayout,
  gitDirOf,
  repositoryOf,
  type Layout,
} from '../../project/system/layout.ts'
import { commitIfChanged, PINLOOP_IDENTITY, treeOf } from '../../project/git/commit.ts'
import { git, resolveRevision } from '../../project/git/git.ts'
import { listLargeFiles } from '../../project/git/snapshot.ts'
import { userFolder, worktreesFolderName } from '../../project/system/user-folder.ts'
import { backUpChange, backUpFile } from './backups.ts'
import { listRefs, readFileChanges, snapshotWorktree, type FileChanges } from './file-changes.ts'
import { listFilteredFiles } from './files-outside-git.ts'
import {
  hasWorktree,
  privateFolderOf,
  setUpWorktree,
  readWorktreeSetup,
  writeWorktreeSetup,
} from './setup.ts'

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

async function addWorktree(run: Run, folder: string, flags: string[]): Promise<void> {
  await mkdir(dirname(folder), { recursive: true })
  // git-crypt reads its key from the worktree's own git directory, so link the key before checking out files.
  const key = join(commonDirOf(run.checkout), 'git-crypt')
  const all = [...flags, ...(existsSync(key) ? ['--no-checkout'] : [])]
  await git(run.checkout, ['worktree', 'add', ...all, folder, lastCommit(run)])
  if (!existsSync(key)) return
  const link = join(gitDirOf(folder), 'git-crypt')
  await symlink(relative(dirname(link), key), link, 'junction')
  await git(folder, ['reset', '--hard', '--quiet'])
}

/** Makes git and a worktree's folder point to each other. `gitDir` is the worktree's entry in `.git/worktrees`. */
export function connectWorktree(worktree: string, gitDir: string): void {
  writeFileSync(join(gitDir, 'gitdir'), `${join(worktree, '.git')}\n`)
  writeFileSync(join(worktree, '.git'), `gitdir: ${gitDir}\n`)
}

/** If a worktree's entry in `.git/worktrees` was deleted, registers the folder with git again, keeping its files. */
async function repairWorktree(run: Run): Promise<void> {
  if (existsSync(gitDirOf(run.worktree))) return
  const folder = join(privateFolderOf(run), 'repair', basename(run.worktree))
  await rm(dirname(folder), { recursive: true, force: true })
  await addWorktree(run, folder, ['--force', '--detach'])
  connectWorktree(run.worktree, gitDirOf(folder))
  await rm(dirname(folder), { recursive: true })
}

/** Creates the run's worktree at its last commit if it is missing, then copies ignored files and links packages. */
export async function ensureWorktree(run: Run, config: Config['worktree']): Promise<void> {
  if (!hasWorktree(run)) {
    if (run.reads > 0) await removeWorktree(run.checkout, run.worktree)
    await addWorktree(run, run.worktree, ['--no-track', '-B', run.branch])
  }
  await setUpWorktree(run, config)
}

export function isOnBranch(run: Run): boolean {
  const head = hasWorktree(run) && join(gitDirOf(run.worktree), 'HEAD')
  const text = head && existsSync(head) ? readFileSync(head, 'utf8') : ''
  return text.trim() === `ref: refs/heads/${run.branch}`
}

/** Whether the run's branch is checked out anywhere but in the run's own worktree. */
export async function isBranchTaken(directory: string, run: Run): Promise<boolean> {
  if (isOnBranch(run)) return false
  const args = ['for-each-ref', '--format=%(worktreepath)', `refs/heads/${run.branch}`]
  const folder = await git(directory, args)
  return folder !== '' && resolve(folder) !== run.worktree
}

/** Removes the lock file that a killed git process left on the run's branch. Only this run uses that branch. */
export async function unlockBranch(directory: string, { branch }: Run): Promise<void> {
  const lock = await git(directory, ['rev-parse', '--git-path', `refs/heads/${branch}.lock`])
  // Check first: with the reftable backend `refs/heads` is a file, and `rm` of a path under it would throw.
  if (existsSync(resolve(directory, lock))) await rm(resolve(directory, lock), { force: true })
}

/** Returns what has changed since the run's last commit: in its files, or on its branch if the worktree is gone. */
export async function readRunChanges(directory: string, run: Run): Promise<FileChanges> {
  const [onto, ref] = [lastCommit(run), `refs/heads/${run.branch}`]
  const listOtherRefs = async (): Promise<string[]> =>
    (await listRefs(directory)).filter((it) => !it.endsWith(` ${ref}`))
  if (!hasWorktree(run)) {
    const tip = (await isBranchTaken(directory, run)) ? '' : await resolveRevision(directory, ref)
    const [head, to] = [tip || onto, await treeOf(directory, tip || onto)]
    return readFileChanges(directory, { head, to, onto }, listOtherRefs)
  }
  await repairWorktree(run)
  const { worktree } = run
  const [head, to] = await Promise.all([
    resolveRevision(worktree, 'HEAD'),
    snapshotWorktree(worktree),
  ])
  return readFileChanges(worktree, { head, to, onto }, listOtherRefs)
}

/** Returns the tree of the run's last commit with the changes made since, unless those conflict with it. */
export async function currentTree(directory: string, run: Run): Promise<string> {
  const { tree, conflicts } = await readRunChanges(directory, run)
  return conflicts.length > 0 ? treeOf(directory, lastCommit(run)) : tree
}

/** Backs up, as a patch, whatever has changed since the run's last commit. */
export async function backUpRunChanges(layout: Layout, run: Run, name: string): Promise<string[]> {
  const { from, to } = await readRunChanges(repositoryOf(layout), run)
  return backUpChange(layout, run, name, from, to)
}

/** Commits a task's changes on top of the run's last commit, moving no branch. Null if there are none. */
export async function commitWorktree(run: Run, message: string): Promise<string | null> {
  requireWorktree(run)
  const [parent, tree] = [lastCommit(run), await snapshotWorktree(run.worktree)]
  const commit = await commitIfChanged(run.worktree, { tree, parent, message })
  return commit === parent ? null : commit
}

/** Backs up the files that a checkout would rewrite without the lines that a filter keeps out of git. */
export async function backUpFilteredFiles(run: Run): Promise<void> {
  const [setup, files] = [readWorktreeSetup(run), await listFilteredFiles(run)]
  if (!setup || files.length === 0) return
  const backups = files.map((file) => backUpFile(findLayout(run.checkout), run, file))
  writeWorktreeSetup(run, {
    ...setup,
    backups: [...new Set([...(setup.backups ?? []), ...backups])],
  })
}

/**
 * Resets a run's branch and worktree to a commit. Uncommitted changes are lost, except in ignored or large files, so
 * commit or back them up first. With `directory`, a missing worktree is no error, and only the branch is moved.
 */
export async function resetWorktree(
  run: Run,
  commit = lastCommit(run),
  directory?: string,
): Promise<void> {
  if (directory && !hasWorktree(run)) return advanceBranch(directory, run, commit)
  requireWorktree(run)
  const [large] = await Promise.all([listLargeFiles(run.worktree), backUpFilteredFiles(run)])
  const target = (await isBranchTaken(run.worktree, run)) ? ['--detach'] : ['-B', run.branch]
  await git(run.worktree, ['checkout', '--force', ...target, commit])
  // Exclude copied files and linked packages from `git clean`, in case a changed `.gitignore` no longer covers them.
  const excludes = [...large, ...(readWorktreeSetup(run)?.ignored ?? [])].map(
    (path) => `--exclude=/${path.replace(/[\\*?[]/g, '\\$&')}`,
  )
  await git(run.worktree, ['clean', '--force', '--force', '-d', ...excludes])
}

/** Moves the run's branch to a commit that already matches the worktree's files, without touching those files. */
export async function advanceBranch(directory: string, run: Run, commit: string): Promise<void> {
  const ref = `refs/heads/${run.branch}`
  if (await isBranchTaken(directory, run)) return
  if (!hasWorktree(run)) {
    await git(directory, ['update-ref', ref, commit])
    return
  }
  if (!isOnBranch(run)) await git(run.worktree, ['symbolic-ref', 'HEAD', ref])
  await git(run.worktree, ['reset', '--quiet', commit])
}
