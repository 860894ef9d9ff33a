import { changedStretches, toLines, type Stretch } from './line-diff.ts'
import { inFormOf, plainText, saysTheSame, type Content, type FileChange } from './text-file.ts'

export type Merged = {
  content: Content
  /** False if both sides of the merge changed the same lines, or added lines at the same place. */
  clean: boolean
  /** Set if part of the incoming change was dropped because it conflicted with the file's own changes. */
  overruled?: true
}

const isSame = (a: Stretch, b: Stretch): boolean =>
  a.start === b.start && a.end === b.end && a.lines.join('') === b.lines.join('')
const overlap = (a: Stretch, b: Stretch): boolean => a.start < b.end && b.start < a.end
const addAtOnePlace = (a: Stretch, b: Stretch): boolean =>
  a.start === a.end && b.start === b.end && a.start === b.start

/** Splits a multi-line replacement into single lines, so that a conflict in one line does not drop the others. */
function split({ start, end, lines }: Stretch): Stretch[] {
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
export function mergeChange(own: Content, change: Pick<FileChange, 'before' | 'after'>): Merged {
  const { before, after } = change
  if (saysTheSame(before, after) || saysTheSame(own, after)) return { content: own, clean: true }
  if (saysTheSame(own, before))
    return { content: own && after ? inFormOf(own, plainText(after)) : after, clean: true }
  if (!own || !after) return { content: own, clean: false, overruled: true }

  const base = linesOf(before)
  const [ours = [], theirs = []] = [own, after].map((side) =>
    changedStretches(base, linesOf(side)).flatMap(split),
  )
  const fresh = theirs.filter((it) => !ours.some((other) => isSame(it, other)))
  const taken = fresh.filter((it) => !ours.some((other) => overlap(it, other)))
  const crowded = taken.some((it) => ours.some((other) => addAtOnePlace(it, other)))

  let [text, at] = ['', 0]
  const inOrder = [...taken, ...ours].toSorted((a, b) => a.start - b.start || a.end - b.end)
  for (const { start, end, lines } of inOrder) {
    text += base.slice(at, start).join('') + lines.join('')
    at = end
  }
  text += base.slice(at).join('')
  const ends = (content: Content): boolean => !/[^\n]$/.test(plainText(content))
  const endsLine = ends(own) === ends(before) ? ends(after) : ends(own)
  return {
    content: inFormOf(own, endsLine ? text : text.replace(/\n$/, '')),
    clean: taken.length === fresh.length && !crowded,
    ...(taken.length < fresh.length && { overruled: true }),
  }
}
