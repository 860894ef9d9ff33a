import { git, gitList } from './git.ts'
import type { Checkout } from './status.ts'

export type Stretch = { from: string; to: string; isOwnCommit: boolean }

/** Matches the reflog messages of commits that the user wrote. A commit that concludes a merge does not count. */
const OWN_COMMIT = /^(commit( \((amend|initial)\))?|revert):/

type Entry = { commit: string; isOwnCommit: boolean }

/** Returns a ref's reflog, newest first, or an empty list if git keeps none. */
async function readReflog(root: string, ref: string): Promise<Entry[]> {
  const args = ['log', '--walk-reflogs', '-z', '--format=%H %gs', ref, '--']
  const lines = await gitList(root, args, { answers: 128 })
  return lines.map((line) => {
    const [commit = '', ...words] = line.split(' ')
    return { commit, isOwnCommit: OWN_COMMIT.test(words.join(' ')) }
  })
}

/** Counts how often `HEAD` has moved other than by a commit: by a switch, pull, stash or reset. */
export async function countMoves(root: string): Promise<number> {
  return (await readReflog(root, 'HEAD')).filter(({ isOwnCommit }) => !isOwnCommit).length
}

/** Returns the oldest commit in a branch's reflog: the branch's starting point, unless that entry has expired. */
export async function creationOf({ root, ref }: Checkout): Promise<string | undefined> {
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
): Promise<Stretch[]> {
  const entries = await readReflog(root, ref)
  const [last, first] = [head, tip].map((id) => entries.findIndex(({ commit }) => commit === id))
  if (last === undefined || first === undefined || last === -1 || first < last) {
    const isThere = await git(root, ['cat-file', '-t', tip], { answers: 128 })
    return isThere ? [{ from: tip, to: head, isOwnCommit: false }] : []
  }
  const stretches: Stretch[] = []
  for (const { commit, isOwnCommit } of entries.slice(last, first).toReversed()) {
    const open = stretches.at(-1)
    if (open?.isOwnCommit === isOwnCommit) open.to = commit
    else stretches.push({ from: open?.to ?? tip, to: commit, isOwnCommit })
  }
  return stretches
}
