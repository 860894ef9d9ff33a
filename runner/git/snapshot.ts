import { existsSync } from 'node:fs'
import { copyFile, mkdtemp, rm, stat, utimes } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { messageOf } from '../../model/error.ts'
import { gitDirOf } from '../../server/project/layout.ts'
import { git, gitList, joinNul } from './git.ts'

/** Points git at a private index. */
export type IndexEnv = { GIT_INDEX_FILE: string }

export type Snapshot = {
  /** The checkout's files as they are: staged, unstaged and untracked, but not ignored. */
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

/** A repository inside this one that has no commit yet cannot be added, and is left out. */
async function addAll(checkout: string, env: IndexEnv): Promise<void> {
  await git(checkout, ['add', '--all', '--sparse'], { env }).catch((error: unknown) => {
    if (!messageOf(error).includes('does not have a commit')) throw error
    return git(checkout, ['add', '--all', '--sparse', '--ignore-errors'], { env, answers: 1 })
  })
}

/** Writes only git objects: the checkout's index, stash, branch and files stay as they are. */
export function withSnapshot<Value>(
  checkout: string,
  work: (snapshot: Snapshot) => Promise<Value>,
  leftOut: string[] = [],
): Promise<Value> {
  return withIndexCopy(checkout, async (env) => {
    await unhideFiles(checkout, env)
    await addAll(checkout, env)
    if (leftOut.length > 0) {
      const flags = ['--cached', '--sparse', '-r', '--force', '--quiet', '--ignore-unmatch']
      const paths = ['--pathspec-from-file=-', '--pathspec-file-nul']
      await git(checkout, ['rm', ...flags, ...paths], { env, input: joinNul(leftOut) })
    }
    return work({ tree: await git(checkout, ['write-tree'], { env }), env })
  })
}

export function snapshotTree(checkout: string, leftOut?: string[]): Promise<string> {
  return withSnapshot(checkout, ({ tree }) => Promise.resolve(tree), leftOut)
}
