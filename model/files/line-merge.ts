import { diffLineChanges, toLines, applyLineChanges, type LineChange } from './line-diff.ts'
import { withFormatOf, plainText, hasSameText, type Content, type FileChange } from './text-file.ts'

export type MergeResult = {
  content: Content
  /** False if both sides of the merge changed the same lines, or added lines at the same place. */
  clean: boolean
  /** Set if part of the incoming change was dropped because it conflicted with the file's own changes. */
  overruled?: true
}

const isSame = (a: LineChange, b: LineChange): boolean =>
  a.start === b.start && a.end === b.end && a.lines.join('') === b.lines.join('')
const overlap = (a: LineChange, b: LineChange): boolean => a.start < b.end && b.start < a.end
const addAtOnePlace = (a: LineChange, b: LineChange): boolean =>
  a.start === a.end && b.start === b.end && a.start === b.start

/** Splits a multi-line replacement into single lines, so that a conflict in one line does not drop the others. */
function split({ start, end, lines }: LineChange): LineChange[] {
  const paired = Math.min(end - start, lines.length)
  const single = lines
    .slice(0, paired)
    .map((line, index) => ({ start: start + index, end: start + index + 1, lines: [line] }))
  const rest = { start: start + paired, end, lines: lines.slice(paired) }
  return rest.start < end || rest.lines.length > 0 ? [...single, rest] : single
}

/** Splits a file into lines, adding a final line break. Without it, appending a line would also change the last one. */
function linesOf(content: Content): string[] {
  return toLines(plainText(content).replace(/(?<=[^\n])$/, '\n'))
}

/**
 * Merges a change into `own`, another version of the same file. Unlike git, it allows the two sides to change adjacent
 * lines, which is common in a list of requirements. If both changed the same line, `own` wins.
 */
export function mergeChange(own: Content, change: Omit<FileChange, 'path'>): MergeResult {
  const { before, after } = change
  if (hasSameText(before, after) || hasSameText(own, after)) return { content: own, clean: true }
  if (hasSameText(own, before))
    return { content: own && after ? withFormatOf(own, plainText(after)) : after, clean: true }
  if (!own || !after) return { content: own, clean: false, overruled: true }

  const base = linesOf(before)
  const [ours = [], theirs = []] = [own, after].map((side) =>
    diffLineChanges(base, linesOf(side)).flatMap(split),
  )
  const fresh = theirs.filter((it) => !ours.some((other) => isSame(it, other)))
  const applicable = fresh.filter((it) => !ours.some((other) => overlap(it, other)))
  const insertsAtSamePlace = applicable.some((it) => ours.some((other) => addAtOnePlace(it, other)))

  const inOrder = [...applicable, ...ours].toSorted((a, b) => a.start - b.start || a.end - b.end)
  const text = applyLineChanges(base, inOrder)
  const ends = (content: Content): boolean => !/[^\n]$/.test(plainText(content))
  const endsLine = ends(own) === ends(before) ? ends(after) : ends(own)
  return {
    content: withFormatOf(own, endsLine ? text : text.replace(/\n$/, '')),
    clean: applicable.length === fresh.length && !insertsAtSamePlace,
    ...(applicable.length < fresh.length && { overruled: true }),
  }
}
