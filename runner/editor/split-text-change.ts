import { withoutSpace } from '../../model/text.ts'
import { throwUnsure } from '../code/unsure-error.ts'

/** One part of an element's text, without white space. `isFixed` marks a computed part, which cannot be edited. */
export type TextPiece = { text: string; isFixed: boolean }

type Range = [start: number, end: number]

/** Returns the offsets of each piece of text within the element's whole text. */
function rangesOf(pieces: TextPiece[], whole: string): Range[] {
  const offsets = [...whole.matchAll(/\S/g)].map(({ index }) => index)
  if (pieces.map(({ text }) => text).join('') !== withoutSpace(whole))
    throwUnsure(
      'The text before the change is not what the element showed, or the element has too many parts.',
    )
  let count = 0
  return pieces.map(({ text }) => [
    offsets[count] ?? 0,
    (offsets[(count += text.length) - 1] ?? 0) + 1,
  ])
}

/** Finds the editable pieces of a text that could contain the whole change, with the text around them unchanged. */
function findSinglePieceChanges(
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

/** Splits a new text among the editable pieces, using the computed pieces, which must be unchanged, as separators. */
function splitAtFixedPieces(
  pieces: TextPiece[],
  ranges: Range[],
  before: string,
  after: string,
): [number, string][] {
  const found: [number, string][] = []
  let [oldAt, newAt] = [0, 0]
  for (const [index, [start, end]] of ranges.entries()) {
    if (pieces[index]?.isFixed) continue
    const unchanged = before.slice(oldAt, start)
    const nextFree = ranges.find((_, later) => later > index && !pieces[later]?.isFixed)
    const anchor = before.slice(end, nextFree?.[0])
    const from = newAt + unchanged.length
    const to = nextFree ? after.indexOf(anchor, from) : after.length - anchor.length
    const isCertain = !nextFree || (anchor.trim() !== '' && after.lastIndexOf(anchor) === to)
    if (
      !after.startsWith(unchanged, newAt) ||
      to < from ||
      !after.startsWith(anchor, to) ||
      !isCertain
    )
      return []
    if (after.slice(from, to) !== before.slice(start, end))
      found.push([index, after.slice(from, to)])
    ;[oldAt, newAt] = [end, to]
  }
  return found
}

/** Returns the new text of each changed piece, or undefined if the change does not fit into the editable pieces. */
export function splitNewText(
  pieces: TextPiece[],
  before: string,
  after: string,
): (string | undefined)[] | undefined {
  if (before === after) throwUnsure('The new text is the same as the old one.')
  const ranges = rangesOf(pieces, before)
  // A word inserted between two pieces of text could be added to either, so the first is used.
  const [single] = findSinglePieceChanges(pieces, ranges, before, after).filter(
    ([, text]) => text === text.trim(),
  )
  const changes = new Map(single ? [single] : splitAtFixedPieces(pieces, ranges, before, after))
  return changes.size > 0 ? pieces.map((_, index) => changes.get(index)) : undefined
}
