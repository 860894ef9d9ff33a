/** Works out what was changed in a worktree, even if a person or an agent has moved its `HEAD` to other files. */
import { treeOf } from '../../project/git/commit.ts'
import { git, isAncestor, resolveRevision } from '../../project/git/git.ts'
import { mergeTrees } from '../../project/git/merge.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import { readWorktreeSetup } from './setup.ts'

export type FileChanges = {
  /** The git tree that a worktree's files were based on, and the git tree of those files now. */
  from: string
  to: string
  /** The git tree of the run's commit with the worktree's changes applied. Not to be used if there are `conflicts`. */
  tree: string
  conflicts: string[]
}

/** A nested repository that is new in a worktree counts as plain files, because its commits exist nowhere else. */
export const snapshotWorktree = (worktree: string): Promise<string> =>
  snapshotTree(worktree, {
    exclude: readWorktreeSetup({ worktree })?.ignored,
    enterRepositories: true,
  })

export const listRefs = async (directory: string, ...patterns: string[]): Promise<string[]> =>
  (await git(directory, ['for-each-ref', '--format=%(objectname) %(refname)', ...patterns]))
    .split('\n')
    .filter(Boolean)

/** Returns the git tree from before the new commits up to `tip`, which are those that no ref in `known` reaches. */
export async function startingTreeOf(
  directory: string,
  tip: string,
  known: string[],
): Promise<string> {
  const input = [tip, ...known.map((ref) => `^${ref.split(' ')[0]}`)].join('\n')
  const args = ['rev-list', '--first-parent', '--ignore-missing', '--stdin']
  const first = tip && (await git(directory, args, { input })).split('\n').at(-1)
  const start = first ? await resolveRevision(directory, `${first}^`) : tip
  return start ? treeOf(directory, start) : git(directory, ['mktree'])
}

/** Whether a worktree's files build on `commit`, even if an amend has taken that commit out of the history. */
async function isBasedOn(directory: string, head: string, commit: string): Promise<boolean> {
  if (!head) return false
  if (head === commit || (await isAncestor(directory, commit, head))) return true
  const moves = (await git(directory, ['log', '--walk-reflogs', '--format=%H %gs'])).split('\n')
  const last = moves.find((move) => !/^\w+ commit\b/.test(move) || move.startsWith(commit))
  return moves[0]?.startsWith(`${head} commit`) === true && (last ?? commit).startsWith(commit)
}

/**
 * Works out what was changed in a worktree (files `to`, at commit `head`), and applies it to the run's commit `onto`.
 * Files that a `git checkout` or `git reset` took away, the run's or the user's, do not count as deleted.
 */
export async function readFileChanges(
  directory: string,
  { head, to, onto }: { head: string; to: string; onto: string },
  listKnownRefs: () => Promise<string[]>,
): Promise<FileChanges> {
  const ours = await treeOf(directory, onto)
  const from = (await isBasedOn(directory, head, onto))
    ? ours
    : await startingTreeOf(directory, head, [onto, ...(await listKnownRefs())])
  return { from, to, ...(await mergeTrees(directory, { base: from, ours, theirs: to })) }
}
