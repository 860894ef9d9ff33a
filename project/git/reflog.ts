import { git, gitList } from './git.ts'
import type { Checkout } from './status.ts'

export type HistoryRange = { from: string; to: string; isOwnCommit: boolean }

/** Matches the reflog messages of commits that the user wrote. A commit that concludes a merge does not count. */
const OWN_COMMIT = /^(commit( \((amend|initial)\))?|revert):/

type ReflogEntry = { commit: string; isOwnCommit: boolean }

/** Returns a ref's reflog, newest first, or an empty list if git keeps none. */
async function readReflog(root: string, ref: string): Promise<ReflogEntry[]> {
  const args = ['log', '--walk-reflogs', '-z', '--format=%H %gs', ref, '--']
  const lines = await gitList(root, args, { allowedExitCode: 128 })
  return lines.map((line) => {
    const [commit = '', ...subject] = line.split(' ')
    return { commit, isOwnCommit: OWN_COMMIT.test(subject.join(' ')) }
  })
}

/** Counts how often `HEAD` has moved other than by a commit: by a switch, pull, stash or reset. */
export async function countHeadMoves(root: string): Promise<number> {
  return (await readReflog(root, 'HEAD')).filter(({ isOwnCommit }) => !isOwnCommit).length
}

/** Returns the oldest commit in a branch's reflog: the branch's starting point, unless that entry has expired. */
export async function findBranchStart({ root, ref }: Checkout): Promise<string | undefined> {
  return ref === 'HEAD' ? undefined : (await readReflog(root, ref)).at(-1)?.commit
}

/**
 * Splits a branch's history from `tip` to `head`, oldest first, into ranges of the user's own commits and ranges of
 * other moves, such as pulls. History that the reflog lacks does not count as the user's own.
 */
export async function historySince(
  { root, ref }: Checkout,
  tip: string,
  head: string,
): Promise<HistoryRange[]> {
  const entries = await readReflog(root, ref)
  const indexOf = (id: string): number => entries.findIndex(({ commit }) => commit === id)
  const [last, first] = [indexOf(head), indexOf(tip)]
  if (last === -1 || first < last) {
    const exists = await git(root, ['cat-file', '-t', tip], { allowedExitCode: 128 })
    return exists ? [{ from: tip, to: head, isOwnCommit: false }] : []
  }
  const ranges: HistoryRange[] = []
  for (const { commit, isOwnCommit } of entries.slice(last, first).toReversed()) {
    const open = ranges.at(-1)
    if (open?.isOwnCommit === isOwnCommit) open.to = commit
    else ranges.push({ from: open?.to ?? tip, to: commit, isOwnCommit })
  }
  return ranges
}
