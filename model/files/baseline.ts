import { fileSimilarity } from './line-diff.ts'
import { mergeChange } from './line-merge.ts'
import { plainText, hasSameText, type Content, type FileChange } from './text-file.ts'
import { highestScoring } from '../scoring.ts'

/** The version of a file, on one branch, that is diffed to find the user's edits. Without one, `HEAD` is used. */
export type Baseline = {
  branch: string
  path: string
  content: Content
  /** The file's content in `HEAD` when the baseline was set. Equal to the baseline's `content` once it is committed. */
  committed: Content
  /** How many times `HEAD` had moved, other than by the user's own commits, when the baseline was set. */
  moves: number
}

/** One change to a file in git history: from the user's own commit, or from a pull, merge, rebase or reset. */
export type HistoryStep = FileChange & { isOwnCommit: boolean }

type FileState = Pick<Baseline, 'branch' | 'moves'> &
  Pick<BaselineSources, 'others'> & { isDocument: boolean; working: Content }

/**
 * Updates a file's baseline after a change in git history. The user's commit clears a pending edit to code, but an edit
 * to a document stays pending. Changes from a pull, merge, rebase or reset never count as edits.
 */
export function baselineAfterStep(
  baseline: Baseline | undefined,
  step: HistoryStep,
  { isDocument, working, branch, moves, others }: FileState,
): Baseline | undefined {
  const { path, before, after, isOwnCommit } = step
  if (!isDocument && (!baseline || hasSameText(working, after))) return undefined
  if (isOwnCommit && isDocument && (baseline || before)) {
    const content = chooseBaseline(after, { own: baseline, others, head: before, moves })
    const committed = hasSameText(after, content) ? after : (baseline?.committed ?? before)
    return { branch, path, content, committed, moves }
  }
  if (!baseline) return undefined
  // A soft reset moves `HEAD` without changing the working file, so the baseline's content must stay too.
  const stays = hasSameText(working, baseline.content)
  return {
    ...baseline,
    content: stays ? baseline.content : mergeChange(baseline.content, step).content,
    committed: mergeChange(baseline.committed, step).content,
  }
}

type BaselineSources = {
  own: Baseline | undefined
  /** The same file's baselines on other branches. */
  others: Baseline[]
  head: Content
  moves: number
}

/**
 * Picks the baseline most similar to the file on disk, from this branch, other branches or `HEAD`. Uncommitted changes
 * from an accepted run follow a branch switch, and vanish on a stash or on switching back. Neither counts as an edit.
 */
export function chooseBaseline(
  working: Content,
  { own, others, head, moves }: BaselineSources,
): Content {
  const [content, committed] = own ? [own.content, own.committed] : [head, head]
  const carried = others.filter((other) => hasSameText(other.committed, committed))
  const versions = [
    content,
    ...(own && own.moves !== moves ? [committed] : []),
    ...carried.map((other) => other.content),
  ]
  if (versions.length === 1) return content
  const similarityOf = (version: Content): number =>
    hasSameText(version, working) ? 2 : fileSimilarity(plainText(version), plainText(working))
  return highestScoring(versions, similarityOf) ?? null
}
