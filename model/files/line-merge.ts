import { changedStretches, toLines, type Stretch } from './line-diff.ts'
import { inFormOf, plainText, saysTheSame, type Content, type FileChange } from './text-file.ts'

export type Merged = {
  content: Content
  /** False where both sides changed the same lines, or added lines at the same place. */
  clean: boolean
  /** Set where some of the change had to give way. */
  overruled?: true
}

const isSame = (a: Stretch, b: Stretch): boolean =>
  a.start === b.start && a.end === b.end && a.lines.join('') === b.lines.join('')
const overlap = (a: Stretch, b: Stretch): boolean => a.start < b.end && b.start < a.end
const addAtOnePlace = (a: Stretch, b: Stretch): boolean =>
  a.start === a.end && b.start === b.end && a.start === b.start

/** A rewritten run of lines is taken line by line, so that a clash in one spares the others. */
function split({ start, end, lines }: Stretch): Stretch[] {
  const paired = Math.min(end - start, lines.length)
  const single = lines
    .slice(0, paired)
    .map((line, index) => ({ start: start + index, end: start + index + 1, lines: [line] }))
  const rest = { start: start + paired, end, lines: lines.slice(paired) }
  return rest.start < end || rest.lines.length > 0 ? [...single, rest] : single
}

/** A last line with no line break would count as changed whenever a line is added after it. */
function linesOf(content: Content): string[] {
  return toLines(plainText(content).replace(/(?<=[^\n])$/, '\n'))
}

/**
 * Makes a change in another version of its file. Unlike git, this lets neighbouring lines change
 * on both sides, as they do in any list of requirements. Where both changed a line, `own` wins.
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
