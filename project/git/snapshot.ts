import { existsSync } from 'node:fs'
import { copyFile, mkdtemp, rm, stat, utimes } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gitDirOf } from '../system/layout.ts'
import { tryLstat } from '../system/text-files.ts'
import { git, gitList, joinNul } from './git.ts'

/** The environment that makes git use a temporary index in place of the user's. */
export type IndexEnv = { GIT_INDEX_FILE: string }

export type Snapshot = {
  /** The tree of the working files, staged or not. Ignored files and large untracked files are left out. */
  tree: string
  /** Selects a temporary git index that matches `tree`. */
  env: IndexEnv
}

export async function withEmptyIndex<Value>(
  work: (env: IndexEnv) => Promise<Value>,
): Promise<Value> {
  const folder = await mkdtemp(join(tmpdir(), 'pinloop-index-'))
  try {
    return await work({ GIT_INDEX_FILE: join(folder, 'index') })
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** Runs `work` with a copy of the checkout's index, whose cached file times save git from reading every file. */
export function withIndexCopy<Value>(
  checkout: string,
  work: (env: IndexEnv) => Promise<Value>,
): Promise<Value> {
  return withEmptyIndex(async (env) => {
    const index = join(gitDirOf(checkout), 'index')
    if (existsSync(index)) {
      const { atime, mtime } = await stat(index)
      await copyFile(index, env.GIT_INDEX_FILE)
      // Preserve the index's mtime: git re-reads files modified at or after it, so a later one could hide edits.
      await utimes(env.GIT_INDEX_FILE, atime, mtime)
    }
    return work(env)
  })
}

/** Clears `skip-worktree` and `assume-unchanged`, which would hide a file's changes and get them overwritten. */
async function unhideFiles(checkout: string, env: IndexEnv, hidden: string[]): Promise<void> {
  const present = hidden.filter((path) => existsSync(join(checkout, path)))
  if (present.length === 0) return
  for (const flag of ['--no-skip-worktree', '--no-assume-unchanged'])
    await git(checkout, ['update-index', flag, '-z', '--stdin'], { env, input: joinNul(present) })
}

/** Snapshots skip untracked files above this size, which would otherwise sit in git's object store for weeks. */
export const MAX_UNTRACKED_BYTES = 20 * 2 ** 20

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul']

export const listUntracked = (checkout: string, env?: IndexEnv): Promise<string[]> =>
  gitList(checkout, ['ls-files', '-z', '--others', '--exclude-standard'], env && { env })

const isLarge = (checkout: string, path: string): boolean =>
  (tryLstat(join(checkout, path))?.size ?? 0) > MAX_UNTRACKED_BYTES

/** Lists the untracked files that are too large for a snapshot. */
export async function listLargeFiles(checkout: string): Promise<string[]> {
  return (await listUntracked(checkout)).filter((path) => isLarge(checkout, path))
}

/** Replaces each nested repository in `untracked` by its files, which git lists once the index has a path in it. */
async function enterNested(
  checkout: string,
  env: IndexEnv,
  untracked: string[],
): Promise<string[]> {
  const repositories = untracked.filter((path) => path.endsWith('/'))
  if (repositories.length === 0) return untracked
  // The placeholder files added here do not exist on disk, so `addAll` takes them out of git's index again.
  const id = await git(checkout, ['hash-object', '--stdin'])
  const input = joinNul(repositories.map((path) => `100644 ${id}\t${path}.pinloop-placeholder`))
  await git(checkout, ['update-index', '-z', '--index-info'], { env, input })
  return enterNested(checkout, env, await listUntracked(checkout, env))
}

async function addAll(
  checkout: string,
  env: IndexEnv,
  untracked: string[],
  include: string[],
): Promise<void> {
  await git(checkout, ['add', '--update', '--sparse'], { env })
  const isFile = (path: string): boolean => tryLstat(join(checkout, path))?.isDirectory() === false
  const files = [...untracked.filter((path) => !isLarge(checkout, path)), ...include].filter(isFile)
  if (files.length > 0) {
    const flags = ['--add', '--remove', '--replace', '-z', '--stdin']
    await git(checkout, ['update-index', ...flags], { env, input: joinNul(files) })
  }
  // Git lists a nested repository with a trailing slash. Adding one that has no commit fails, which is tolerated.
  const repositories = untracked.filter((path) => path.endsWith('/'))
  if (repositories.length > 0)
    await git(checkout, ['add', '--sparse', '--ignore-errors', ...PATHS_FROM_INPUT], {
      env,
      input: joinNul(repositories),
      allowedExitCode: 1,
    })
}

export type SnapshotOptions = {
  /** Paths to leave out of the snapshot. */
  exclude?: string[] | undefined
  /** Files to include in the snapshot even if git ignores them. */
  include?: string[]
  /** If true, an untracked nested repository is taken as plain files, and not as a submodule. */
  enterRepositories?: boolean
}

/** Runs `work` with a snapshot of the working files. The checkout's index, stash, branch and files are untouched. */
export function withSnapshot<Value>(
  checkout: string,
  work: (snapshot: Snapshot) => Promise<Value>,
  { exclude = [], include = [], enterRepositories }: SnapshotOptions = {},
): Promise<Value> {
  return withIndexCopy(checkout, async (env) => {
    const listing = ['ls-files', '-v', '-z', '--cached', '--others', '--exclude-standard']
    const lines = await gitList(checkout, listing, { env })
    const tagged = (tag: RegExp): string[] =>
      lines.filter((it) => tag.test(it)).map((it) => it.slice(2))
    await unhideFiles(checkout, env, tagged(/^[Sa-z]/))
    const others = tagged(/^\?/)
    const untracked = enterRepositories ? await enterNested(checkout, env, others) : others
    await addAll(checkout, env, untracked, include)
    if (exclude.length > 0) {
      const flags = ['--cached', '--sparse', '-r', '--force', '--quiet', '--ignore-unmatch']
      await git(checkout, ['rm', ...flags, ...PATHS_FROM_INPUT], { env, input: joinNul(exclude) })
    }
    return work({ tree: await git(checkout, ['write-tree'], { env }), env })
  })
}

export function snapshotTree(checkout: string, options?: SnapshotOptions): Promise<string> {
  return withSnapshot(checkout, ({ tree }) => Promise.resolve(tree), options)
}
