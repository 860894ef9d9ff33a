import { best, fileLikeness } from './line-diff.ts'
import { mergeChange } from './line-merge.ts'
import { plainText, saysTheSame, type Content, type FileChange } from './text-file.ts'

/** What a file's edits are read against, on one branch. A file with none is read against `HEAD`. */
export type Baseline = {
  branch: string
  path: string
  content: Content
  /** What `HEAD` had when `content` was accepted, and `content` itself once that is committed. */
  committed: Content
  /** How often git had moved the checkout by then, other than by a commit. */
  moves: number
}

/** The file changed in a commit that the person made here, or in a pull, merge, rebase or reset. */
export type Step = FileChange & { isOwnCommit: boolean }

type Subject = Pick<Baseline, 'branch' | 'moves'> &
  Pick<Known, 'others'> & { isDocument: boolean; working: Content }

/** Committing clears an edit to code, and leaves one to a document pending. Git's own work is no edit. */
export function afterStep(
  baseline: Baseline | undefined,
  step: Step,
  { isDocument, working, branch, moves, others }: Subject,
): Baseline | undefined {
  const { path, before, after, isOwnCommit } = step
  if (!isDocument && (!baseline || saysTheSame(working, after))) return undefined
  if (isOwnCommit && isDocument && (baseline || before)) {
    const content = chooseBaseline(after, { own: baseline, others, head: before, moves })
    const committed = saysTheSame(after, content) ? after : (baseline?.committed ?? before)
    return { branch, path, content, committed, moves }
  }
  if (!baseline) return undefined
  // A soft reset moves `HEAD` and leaves the file.
  const stays = saysTheSame(working, baseline.content)
  return {
    ...baseline,
    content: stays ? baseline.content : mergeChange(baseline.content, step).content,
    committed: mergeChange(baseline.committed, step).content,
  }
}

type Known = {
  own: Baseline | undefined
  /** The same file's baselines on other branches. */
  others: Baseline[]
  head: Content
  moves: number
}

/**
 * What was accepted but not committed follows the person to another branch, and git takes it away
 * on a stash or on the way back. Neither is an edit, so the version nearest the file is the baseline.
 */
export function chooseBaseline(working: Content, { own, others, head, moves }: Known): Content {
  const [content, committed] = own ? [own.content, own.committed] : [head, head]
  const carried = others.filter((other) => saysTheSame(other.committed, committed))
  const versions = [
    content,
    ...(own && own.moves !== moves ? [committed] : []),
    ...carried.map((other) => other.content),
  ]
  if (versions.length === 1) return content
  const nearness = (version: Content): number =>
    saysTheSame(version, working) ? 2 : fileLikeness(plainText(version), plainText(working))
  return best(versions, nearness) ?? null
}
