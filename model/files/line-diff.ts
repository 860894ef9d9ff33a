import { diffArrays } from 'diff'

/** Above this many changed lines, finding the minimal diff is too slow, and the whole file counts as replaced. */
export const MAX_CHANGED_LINES = 4000

/** One replacement in a diff: `lines` replace the old lines from `start` up to, but not including, `end`. */
export type LineChange = { start: number; end: number; lines: string[] }

/** Splits text into lines that keep their `\n`, so that joining them restores the text. */
export function toLines(plain: string): string[] {
  return plain.match(/[^\n]*\n|[^\n]+/g) ?? []
}

export function diffLineChanges(before: string[], after: string[]): LineChange[] {
  const parts = diffArrays(before, after, { maxEditLength: MAX_CHANGED_LINES })
  if (!parts) return [{ start: 0, end: before.length, lines: after }]
  const changes: LineChange[] = []
  let at = 0
  let open: LineChange | undefined
  for (const { added, removed, value } of parts) {
    if (!added && !removed) open = undefined
    else if (!open) changes.push((open = { start: at, end: at, lines: [] }))
    if (!added) at += value.length
    if (open && added) open.lines = value
    if (open) open.end = at
  }
  return changes
}

/** Applies changes, which must be in order and must not overlap, to a file's lines. */
export function applyLineChanges(base: string[], changes: LineChange[]): string {
  let [text, at] = ['', 0]
  for (const { start, end, lines } of changes) {
    text += base.slice(at, start).join('') + lines.join('')
    at = end
  }
  return text + base.slice(at).join('')
}

/** Returns the fraction (0 to 1) of entries that two lists have in common, ignoring order. */
export function similarity(a: string[], b: string[]): number {
  const left = new Map<string, number>()
  for (const part of a) left.set(part, (left.get(part) ?? 0) + 1)
  let shared = 0
  for (const part of b) {
    const count = left.get(part) ?? 0
    if (count > 0) shared += 1
    left.set(part, count - 1)
  }
  return a.length + b.length === 0 ? 1 : (2 * shared) / (a.length + b.length)
}

/** As in git, a new file counts as a rename of a deleted file if they share at least half their lines. */
export const RENAME_SIMILARITY = 0.5

export function fileSimilarity(a: string, b: string): number {
  return similarity(toLines(a), toLines(b))
}
