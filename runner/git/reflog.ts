import { git, gitList } from './git.ts'
import type { Checkout } from './status.ts'

export type Stretch = { from: string; to: string; isOwnCommit: boolean }

/** Finishing a merge is no commit of one's own. */
const OWN_COMMIT = /^(commit( \((amend|initial)\))?|revert):/

type Entry = { commit: string; isOwnCommit: boolean }

/** Newest first. Empty where git keeps no reflog. */
async function readReflog(root: string, ref: string): Promise<Entry[]> {
  const args = ['log', '--walk-reflogs', '-z', '--format=%H %gs', ref, '--']
  const lines = await gitList(root, args, { answers: 128 })
  return lines.map((line) => {
    const [commit = '', ...words] = line.split(' ')
    return { commit, isOwnCommit: OWN_COMMIT.test(words.join(' ')) }
  })
}

/** How often git has moved the checkout other than by a commit: a switch, pull, stash or reset. */
export async function countMoves(root: string): Promise<number> {
  return (await readReflog(root, 'HEAD')).filter(({ isOwnCommit }) => !isOwnCommit).length
}

/** The commit at which a branch was made, while its reflog goes back that far. */
export async function creationOf({ root, ref }: Checkout): Promise<string | undefined> {
  return ref === 'HEAD' ? undefined : (await readReflog(root, ref)).at(-1)?.commit
}

/** How a branch got from `tip` to `head`, oldest first. What the reflog does not tell is git's work. */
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
