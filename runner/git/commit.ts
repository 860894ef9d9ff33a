import { git } from './git.ts'

/** Pinloop signs its own work, so a run needs no git identity and asks for no signing key. */
export const IDENTITY = {
  GIT_AUTHOR_NAME: 'Pinloop',
  GIT_AUTHOR_EMAIL: 'pinloop@localhost',
  GIT_COMMITTER_NAME: 'Pinloop',
  GIT_COMMITTER_EMAIL: 'pinloop@localhost',
}

type Commit = { tree: string; parent?: string; message: string }

/** A commit's tree never changes, and a run asks for the same few again and again. */
const trees = new Map<string, string>()
const KNOWN_TREES = 1000

function remember(commit: string, tree: string): void {
  if (trees.size >= KNOWN_TREES) trees.clear()
  trees.set(commit, tree)
}

/** Makes a commit object and moves no branch. */
export async function commitTree(
  directory: string,
  { tree, parent, message }: Commit,
): Promise<string> {
  const args = ['commit-tree', '--no-gpg-sign', ...(parent ? ['-p', parent] : []), tree]
  const commit = await git(directory, args, { env: IDENTITY, input: `${message.trimEnd()}\n` })
  remember(commit, tree)
  return commit
}

/** Takes a commit's id, and no name that could move. */
export async function treeOf(directory: string, commit: string): Promise<string> {
  const tree = trees.get(commit) ?? (await git(directory, ['rev-parse', `${commit}^{tree}`]))
  remember(commit, tree)
  return tree
}

/** Like `commitTree`, but gives the parent itself where the tree is the parent's. */
export async function commitIfChanged(
  directory: string,
  commit: Required<Commit>,
): Promise<string> {
  const before = await treeOf(directory, commit.parent)
  return before === commit.tree ? commit.parent : commitTree(directory, commit)
}
