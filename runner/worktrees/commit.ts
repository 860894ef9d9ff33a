import { git } from './git.ts'

/** Pinloop signs its own work, so a run needs no git identity and asks for no signing key. */
const IDENTITY = {
  GIT_AUTHOR_NAME: 'Pinloop',
  GIT_AUTHOR_EMAIL: 'pinloop@localhost',
  GIT_COMMITTER_NAME: 'Pinloop',
  GIT_COMMITTER_EMAIL: 'pinloop@localhost',
}

type Commit = { tree: string; parent: string; message: string }

/** Makes a commit object and moves no branch. */
export function commitTree(directory: string, { tree, parent, message }: Commit): Promise<string> {
  const args = ['commit-tree', '--no-gpg-sign', '-p', parent, '-m', message, tree]
  return git(directory, args, { env: IDENTITY })
}

/** Like `commitTree`, but gives the parent itself where the tree is the parent's. */
export async function commitIfChanged(directory: string, commit: Commit): Promise<string> {
  const before = await git(directory, ['rev-parse', `${commit.parent}^{tree}`])
  return before === commit.tree ? commit.parent : commitTree(directory, commit)
}
