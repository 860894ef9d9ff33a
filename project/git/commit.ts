import { git } from './git.ts'

/** The author and committer of Pinloop's own commits, so that a run works without a configured git identity. */
export const PINLOOP_IDENTITY = {
  GIT_AUTHOR_NAME: 'Pinloop',
  GIT_AUTHOR_EMAIL: 'pinloop@localhost',
  GIT_COMMITTER_NAME: 'Pinloop',
  GIT_COMMITTER_EMAIL: 'pinloop@localhost',
}

type Commit = { tree: string; parent?: string; message: string }

/** Cache of tree ids by commit id. A commit's tree never changes, and a run asks for the same few repeatedly. */
const treeCache = new Map<string, string>()
const MAX_CACHED_TREES = 1000

function cacheTree(commit: string, tree: string): void {
  if (treeCache.size >= MAX_CACHED_TREES) treeCache.clear()
  treeCache.set(commit, tree)
}

/** Creates a commit object without moving any branch. */
export async function commitTree(directory: string, content: Commit): Promise<string> {
  const { tree, parent, message } = content
  const args = ['commit-tree', '--no-gpg-sign', ...(parent ? ['-p', parent] : []), tree]
  const input = `${message.trimEnd()}\n`
  const commit = await git(directory, args, { env: PINLOOP_IDENTITY, input })
  cacheTree(commit, tree)
  return commit
}

/** Returns a commit's tree id. The result is cached, so pass a commit id and never a ref, which could move. */
export async function treeOf(directory: string, commit: string): Promise<string> {
  const tree = treeCache.get(commit) ?? (await git(directory, ['rev-parse', `${commit}^{tree}`]))
  cacheTree(commit, tree)
  return tree
}

/** Like `commitTree`, but returns the parent commit if the tree is unchanged. */
export async function commitIfChanged(
  directory: string,
  commit: Required<Commit>,
): Promise<string> {
  const before = await treeOf(directory, commit.parent)
  return before === commit.tree ? commit.parent : commitTree(directory, commit)
}
