import { existsSync } from 'node:fs'
import { copyFile, mkdtemp, rm, stat, utimes } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gitDirOf } from '../../server/project/layout.ts'
import { statOf } from '../../server/project/text-files.ts'
import { git, gitList, joinNul } from './git.ts'

/** Points git at a private index. */
export type IndexEnv = { GIT_INDEX_FILE: string }

export type Snapshot = {
  /** The checkout's files as they are: staged, unstaged and untracked, but neither ignored nor new and large. */
  tree: string
  /** Its index matches `tree`. */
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

/** The real index's cached file times spare git from reading every file. */
export function withIndexCopy<Value>(
  checkout: string,
  work: (env: IndexEnv) => Promise<Value>,
): Promise<Value> {
  return withEmptyIndex(async (env) => {
    const index = join(gitDirOf(checkout), 'index')
    if (existsSync(index)) {
      const { atime, mtime } = await stat(index)
      await copyFile(index, env.GIT_INDEX_FILE)
      // Git re-reads files as new as the index itself. A fresh time on the copy would hide their edits.
      await utimes(env.GIT_INDEX_FILE, atime, mtime)
    }
    return work(env)
  })
}

/** Git does not look at a file marked `skip-worktree` or `assume-unchanged`, and would write over its changes. */
async function unhideFiles(checkout: string, env: IndexEnv): Promise<void> {
  const marked = (await gitList(checkout, ['ls-files', '-v', '-z'], { env }))
    .filter((line) => /^[Sa-z]/.test(line))
    .map((line) => line.slice(2))
    .filter((path) => existsSync(join(checkout, path)))
  if (marked.length === 0) return
  for (const flag of ['--no-skip-worktree', '--no-assume-unchanged'])
    await git(checkout, ['update-index', flag, '-z', '--stdin'], { env, input: joinNul(marked) })
}

/** Git would copy a larger file into its object store, where it would stay for weeks. */
export const MAX_UNTRACKED_BYTES = 20 * 2 ** 20

const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul']

const listUntracked = (checkout: string, env?: IndexEnv): Promise<string[]> =>
  gitList(checkout, ['ls-files', '-z', '--others', '--exclude-standard'], env && { env })

const isLarge = (checkout: string, path: string): boolean =>
  (statOf(join(checkout, path))?.size ?? 0) > MAX_UNTRACKED_BYTES

/** The untracked files that a snapshot leaves out. */
export async function listLargeFiles(checkout: string): Promise<string[]> {
  return (await listUntracked(checkout)).filter((path) => isLarge(checkout, path))
}

async function addAll(checkout: string, env: IndexEnv, also: string[]): Promise<void> {
  const [untracked] = await Promise.all([
    listUntracked(checkout, env),
    git(checkout, ['add', '--update', '--sparse'], { env }),
  ])
  const isFile = (path: string): boolean => statOf(join(checkout, path))?.isDirectory() === false
  const files = [...untracked.filter((path) => !isLarge(checkout, path)), ...also].filter(isFile)
  if (files.length > 0) {
    const flags = ['--add', '--remove', '--replace', '-z', '--stdin']
    await git(checkout, ['update-index', ...flags], { env, input: joinNul(files) })
  }
  // A repository inside this one is named with a slash. One that has no commit yet cannot be added.
  const repositories = untracked.filter((path) => path.endsWith('/'))
  if (repositories.length > 0)
    await git(checkout, ['add', '--sparse', '--ignore-errors', ...PATHS_FROM_INPUT], {
      env,
      input: joinNul(repositories),
      answers: 1,
    })
}

export type SnapshotOptions = {
  /** Paths to leave out. */
  without?: string[] | undefined
  /** Files to take although git ignores them. */
  also?: string[]
}

/** Writes only git objects: the checkout's index, stash, branch and files stay as they are. */
export function withSnapshot<Value>(
  checkout: string,
  work: (snapshot: Snapshot) => Promise<Value>,
  { without = [], also = [] }: SnapshotOptions = {},
): Promise<Value> {
  return withIndexCopy(checkout, async (env) => {
    await unhideFiles(checkout, env)
    await addAll(checkout, env, also)
    if (without.length > 0) {
      const flags = ['--cached', '--sparse', '-r', '--force', '--quiet', '--ignore-unmatch']
      await git(checkout, ['rm', ...flags, ...PATHS_FROM_INPUT], { env, input: joinNul(without) })
    }
    return work({ tree: await git(checkout, ['write-tree'], { env }), env })
  })
}

export function snapshotTree(checkout: string, options?: SnapshotOptions): Promise<string> {
  return withSnapshot(checkout, ({ tree }) => Promise.resolve(tree), options)
}
