import { existsSync } from 'node:fs'
import { copyFile, mkdtemp, rm, stat, utimes } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { git } from './git.ts'

export type Snapshot = {
  /** The checkout's files as they are: staged, unstaged and untracked, but not ignored. */
  tree: string
  /** Points git at a private index that matches `tree`. */
  env: Record<string, string>
}

/** Starts from a copy of the real index, whose cached file times spare git from reading every file. */
async function copyIndex(checkout: string, copy: string): Promise<void> {
  const index = resolve(checkout, await git(checkout, ['rev-parse', '--git-path', 'index']))
  if (!existsSync(index)) return
  const { atime, mtime } = await stat(index)
  await copyFile(index, copy)
  // Git re-reads files as new as the index itself. A fresh time on the copy would hide their edits.
  await utimes(copy, atime, mtime)
}

/** Writes only git objects: the checkout's index, stash, branch and files stay as they are. */
export async function withSnapshot<Value>(
  checkout: string,
  work: (snapshot: Snapshot) => Promise<Value>,
): Promise<Value> {
  const folder = await mkdtemp(join(tmpdir(), 'pinloop-index-'))
  try {
    const env = { GIT_INDEX_FILE: join(folder, 'index') }
    await copyIndex(checkout, env.GIT_INDEX_FILE)
    await git(checkout, ['add', '--all'], { env })
    return await work({ tree: await git(checkout, ['write-tree'], { env }), env })
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

export function snapshotTree(checkout: string): Promise<string> {
  return withSnapshot(checkout, ({ tree }) => Promise.resolve(tree))
}
