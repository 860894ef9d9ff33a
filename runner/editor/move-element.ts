import type { GestureOf } from '../../model/annotations/gesture.ts'
import type { Path } from '../code/babel.ts'
import { sourceTextOf, isSameSpan, spanOf, type Span } from '../code/parsed-scripts.ts'
import { childrenOf } from '../code/ast-queries.ts'
import { throwUnsure, throwChanged } from '../code/unsure-error.ts'
import type { TargetContext } from '../origins/target-context.ts'
import { findListItem, listItemSharing, type ListItem } from './list-item.ts'
import { requireSameEntry } from './verify-list-entry.ts'
import { replacement, startsLine, type EditOption } from './text-edits.ts'

const COMMENTS_ABOVE =
  /(?:^[ \t]*(?:\/\/.*|\{?\/\*(?:(?!\*\/)[^])*\*\/\}?)[ \t]*\n)+[ \t]*$(?![^])/m

/** Extends a list item's source range over the comments on the lines above it, so that they move with it. */
function withComments(text: string, span: Span, from: number): Span {
  const [above = ''] =
    (startsLine(text, span.start) && COMMENTS_ABOVE.exec(text.slice(from, span.start))) || []
  return { ...span, start: span.start - above.trimStart().length }
}

type SiblingList = { spans: Span[]; index: number; paths: Path[] }

function siblingListOf(item: ListItem): SiblingList {
  if (item.kind === 'entry') {
    if (!item.entry.preservesOrder)
      throwUnsure('The code sorts this list, so the order of its entries does not decide.')
    return { spans: item.entry.entries, index: item.entry.index, paths: [] }
  }
  const paths = childrenOf(item.child.parentPath as Path)
  const index = paths.findIndex(({ node }) => node === item.child.node)
  return { spans: paths.map(spanOf), index, paths }
}

export function planMove(context: TargetContext, { from, to }: GestureOf<'move'>): EditOption[] {
  const { code, rendering } = context
  if (from.parent.selector !== to.parent.selector || from.index === to.index)
    throwUnsure('Only a move to another place among the same siblings needs no agent.')
  const item = findListItem(context, rendering)
  requireSameEntry(context, item)
  const own = siblingListOf(item)
  const sibling =
    rendering.siblings[to.index] ?? throwUnsure('The element at the new place is not known.')
  // A sibling's React owners are recorded only up to the common parent, so take the rest from the moved element.
  const frames = [
    ...sibling.frames,
    ...rendering.frames.slice(rendering.frames.findLastIndex(({ isRoot }) => isRoot) + 1),
  ]
  const other = siblingListOf(findListItem(context, { ...sibling, frames }))
  const [first, theirs] = [own.spans[0], other.spans[0]]
  if (!first || !theirs || !isSameSpan(first, theirs))
    return throwUnsure('The two elements are not written in the same list of children or entries.')
  if (Math.sign(other.index - own.index) !== Math.sign(to.index - from.index))
    throwChanged(`The order in ${first.file}`)
  const [low, high] = [Math.min(own.index, other.index), Math.max(own.index, other.index) + 1]
  const isText = (it: Path): boolean => it.isJSXText() || /^\{['"] ['"]\}$/.test(sourceTextOf(it))
  if (own.paths.slice(low, high).some(isText))
    throwUnsure('There is text between the two elements.')

  const text = code.text(first.file)
  const slots = own.spans
    .map((span, index) => withComments(text, span, own.spans[index - 1]?.end ?? 0))
    .slice(low, high)
  const contents = slots.map(({ start, end }) => text.slice(start, end))
  const moved = contents.splice(own.index - low, 1)
  contents.splice(other.index - low, 0, ...moved)
  const edits = slots.map((slot, index) => replacement(slot, contents[index] ?? ''))
  return [{ edits, sharing: listItemSharing(context, rendering, item) }]
}
