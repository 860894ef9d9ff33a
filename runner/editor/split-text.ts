import { withoutSpace } from '../../model/text.ts'
import { unsure } from '../code/unsure.ts'

/** A stretch of an element's text, without white space. A fixed one is computed, and cannot be rewritten. */
export type TextPiece = { text: string; isFixed: boolean }

type Range = [start: number, end: number]

/** Where each piece stands in the whole text. */
function rangesOf(pieces: TextPiece[], whole: string): Range[] {
  const ink = [...whole.matchAll(/\S/g)].map(({ index }) => index)
  if (pieces.map(({ text }) => text).join('') !== withoutSpace(whole))
    unsure(
      'The text before the change is not what the element showed, or the element has too many parts.',
    )
  let count = 0
  return pieces.map(({ text }) => [ink[count] ?? 0, (ink[(count += text.length) - 1] ?? 0) + 1])
}

/** The change lies in one piece where all before it and all after it is as it was. */
function withinOnePiece(
  pieces: TextPiece[],
  ranges: Range[],
  before: string,
  after: string,
): [number, string][] {
  return ranges.flatMap(([start, end], index): [number, string][] => {
    const [head, tail] = [before.slice(0, start), before.slice(end)]
    const fits =
      after.length >= head.length + tail.length && after.startsWith(head) && after.endsWith(tail)
    return fits && !pieces[index]?.isFixed
      ? [[index, after.slice(start, after.length - tail.length)]]
      : []
  })
}

/** Computed pieces that are still there, each once, part the new text into the other pieces. */
function betweenFixedPieces(
  pieces: TextPiece[],
  ranges: Range[],
  before: string,
  after: string,
): [number, string][] {
  const found: [number, string][] = []
  let [oldAt, newAt] = [0, 0]
  for (const [index, [start, end]] of ranges.entries()) {
    if (pieces[index]?.isFixed) continue
    const kept = before.slice(oldAt, start)
    const nextFree = ranges.find((_, later) => later > index && !pieces[later]?.isFixed)
    const anchor = before.slice(end, nextFree?.[0])
    const from = newAt + kept.length
    const to = nextFree ? after.indexOf(anchor, from) : after.length - anchor.length
    const isCertain = !nextFree || (anchor.trim() !== '' && after.lastIndexOf(anchor) === to)
    if (!after.startsWith(kept, newAt) || to < from || !after.startsWith(anchor, to) || !isCertain)
      return []
    if (after.slice(from, to) !== before.slice(start, end))
      found.push([index, after.slice(from, to)])
    ;[oldAt, newAt] = [end, to]
  }
  return found
}

/** The new text of each piece that changes. Undefined where the change cannot be put down to pieces that can. */
export function splitNewText(
  pieces: TextPiece[],
  before: string,
  after: string,
): (string | undefined)[] | undefined {
  if (before === after) unsure('The new text is the same as the old one.')
  const ranges = rangesOf(pieces, before)
  // A new word between two pieces could join either, and the first is as good as the other.
  const [single] = withinOnePiece(pieces, ranges, before, after).filter(
    ([, text]) => text === text.trim(),
  )
  const changes = new Map(single ? [single] : betweenFixedPieces(pieces, ranges, before, after))
  return changes.size > 0 ? pieces.map((_, index) => changes.get(index)) : undefined
}
