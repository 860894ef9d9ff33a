import { existsSync, readFileSync } from 'node:fs'
import { mkdir, rm, rmdir, symlink } from 'node:fs/promises'
import { dirname, join, relative, resolve } from 'node:path'
import type { Config } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { lastCommit, type Run } from '../../model/run.ts'
import { commonDirOf, gitDirOf, type Layout } from '../../server/project/layout.ts'
import { worktreesNameOf } from '../follow-project.ts'
import { commitIfChanged, IDENTITY, treeOf } from '../git/commit.ts'
import { git, resolveRevision } from '../git/git.ts'
import { snapshotTree } from '../git/snapshot.ts'
import { userFolder } from '../user-folder.ts'
import { privateFolderOf, provide, readProvisions } from './provisions.ts'

/** Outside the repository, where none of the user's compilers, linters or test globs look. */
export const worktreesFolder = (layout: Layout): string =>
  join(userFolder(), 'worktrees', worktreesNameOf(layout))

const SNAPSHOT_SUBJECT = 'Snapshot of uncommitted work'

/** The person's own commit that a run rests on. */
export async function startingCommitOf({ checkout, base }: Run): Promise<string> {
  const [parent = '', ...rest] = (
    await git(checkout, ['log', '-1', '--format=%P %ce %s', base])
  ).split(' ')
  return rest.join(' ') === `${IDENTITY.GIT_COMMITTER_EMAIL} ${SNAPSHOT_SUBJECT}` ? parent : base
}

/** A commit on top of `HEAD` with these files, or `HEAD` itself where it has them. */
export async function commitOnHead(checkout: string, tree: string): Promise<string> {
  const parent = await git(checkout, ['rev-parse', 'HEAD'])
  return commitIfChanged(checkout, { tree, parent, message: SNAPSHOT_SUBJECT })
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
  for (const folder of [worktree, privateFolderOf({ worktree })])
    await rm(folder, { recursive: true, force: true, maxRetries: 5 })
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
    // git-crypt looks for its key in the worktree's own git directory, so that comes before the files.
    const key = join(commonDirOf(checkout), 'git-crypt')
    const flags = ['--no-track', ...(existsSync(key) ? ['--no-checkout'] : []), '-B', branch]
    await git(checkout, ['worktree', 'add', ...flags, worktree, lastCommit(run)])
    if (existsSync(key)) {
      const link = join(gitDirOf(worktree), 'git-crypt')
      await symlink(relative(dirname(link), key), link, 'junction')
      await git(worktree, ['reset', '--hard', '--quiet'])
    }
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
  if (isIntact(run)) return snapshotTree(run.worktree, { without: readProvisions(run)?.ignored })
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
