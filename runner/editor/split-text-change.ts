import { withoutSpace } from '../../model/text.ts'
import { throwUnsure } from '../code/unsure-error.ts'

/** One part of an element's text, without white space. `isFixed` marks a computed part, which cannot be edited. */
type TextPiece = { text: string; isFixed: boolean }

/** An editable piece of text: its index among all pieces, and its offsets within the element's whole text. */
type Slot = { index: number; start: number; end: number }
type Change = [index: number, text: string]

function slotsOf(pieces: TextPiece[], whole: string): Slot[] {
  const offsets = [...whole.matchAll(/\S/g)].map(({ index }) => index)
  if (pieces.map(({ text }) => text).join('') !== withoutSpace(whole))
    throwUnsure(
      'The text before the change is not what the element showed, or the element has too many parts.',
    )
  let count = 0
  return pieces.flatMap(({ text, isFixed }, index) => {
    const start = offsets[count] ?? 0
    count += text.length
    return isFixed ? [] : { index, start, end: (offsets[count - 1] ?? 0) + 1 }
  })
}

/** Finds the editable parts of an element's text that could each hold the whole change, leaving the rest as it is. */
function findSinglePieceChanges(slots: Slot[], before: string, after: string): Change[] {
  return slots.flatMap(({ index, start, end }): Change[] => {
    const [head, tail] = [before.slice(0, start), before.slice(end)]
    const fits =
      after.length >= head.length + tail.length && after.startsWith(head) && after.endsWith(tail)
    return fits ? [[index, after.slice(start, after.length - tail.length)]] : []
  })
}

/** Divides an element's new text among its editable parts, splitting at its computed parts, which must be unchanged. */
function splitAtFixedPieces(slots: Slot[], before: string, after: string): Change[] {
  const found: Change[] = []
  let [oldAt, newAt] = [0, 0]
  for (const [position, { index, start, end }] of slots.entries()) {
    const unchanged = before.slice(oldAt, start)
    const next = slots[position + 1]
    const anchor = before.slice(end, next?.start)
    const from = newAt + unchanged.length
    const to = next ? after.indexOf(anchor, from) : after.length - anchor.length
    const fits = after.startsWith(unchanged, newAt) && to >= from && after.startsWith(anchor, to)
    const isCertain = !next || (anchor.trim() !== '' && after.lastIndexOf(anchor) === to)
    if (!fits || !isCertain) return []
    const text = after.slice(from, to)
    if (text !== before.slice(start, end)) found.push([index, text])
    ;[oldAt, newAt] = [end, to]
  }
  return found
}

/** Returns the new text for each changed part of an element's text. Undefined if the editable parts cannot hold it. */
export function splitNewText(
  pieces: TextPiece[],
  before: string,
  after: string,
): (string | undefined)[] | undefined {
  if (before === after) throwUnsure('The new text is the same as the old one.')
  const slots = slotsOf(pieces, before)
  // A word inserted between two pieces of text could be added to either, so the first is used.
  const single = findSinglePieceChanges(slots, before, after).find(([, it]) => it === it.trim())
  const changes = new Map(single ? [single] : splitAtFixedPieces(slots, before, after))
  return changes.size > 0 ? pieces.map((_, index) => changes.get(index)) : undefined
}
