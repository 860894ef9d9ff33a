/**
 * Verifies that an array entry is still the one that an element was rendered from. The entry is found by its React key,
 * which may be just an index, so the element's texts are compared as well.
 */
import type { RenderedText } from '../../model/annotations/rendering.ts'
import { withoutSpace } from '../../model/text.ts'
import {
  entryStepsIn,
  knownText,
  stepsOf,
  type EntryStep,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { isSameSpan } from '../code/parsed-scripts.ts'
import { throwUnsure, throwChanged } from '../code/unsure-error.ts'
import { evaluateText } from '../origins/rendered-text.ts'
import { tryEvaluateAll, type TargetContext } from '../origins/target-context.ts'
import type { ListItem } from './list-item.ts'

function tracesToEntry(steps: TraceStep[], { entries: [first], index }: EntryStep): boolean {
  return entryStepsIn(steps).some(
    (it) => it.index === index && first && it.entries[0] && isSameSpan(it.entries[0], first),
  )
}

/** Whether an array entry still produces a text node's content. Undefined if the text is unrelated or computed. */
function entryMatchesText(
  context: TargetContext,
  node: RenderedText,
  entry: EntryStep,
): boolean | undefined {
  const candidates = tryEvaluateAll(context, node, (ev) => {
    const value = evaluateText(ev, node)
    const text = knownText(value)
    const fits = text === undefined ? undefined : withoutSpace(text) === withoutSpace(node.text)
    return { fits, steps: stepsOf(value) }
  })
  const own = candidates.filter(({ steps }) => tracesToEntry(steps, entry))
  if (own.some(({ fits }) => fits)) return true
  // A text that does not match the array entry proves nothing if another child of the same JSX may have rendered it.
  const isOther = candidates.some(
    ({ fits, steps }) => fits !== false && entryStepsIn(steps).length === 0,
  )
  return own.length > 0 && own.every(({ fits }) => fits === false) && !isOther ? false : undefined
}

export function requireSameEntry(context: TargetContext, item: ListItem): void {
  if (item.kind !== 'entry') return
  const matches = context.rendering.texts.map((node) => entryMatchesText(context, node, item.entry))
  const span = item.entry.entries[item.entry.index]
  const place = span && context.code.formatLine(span)
  if (matches.includes(false))
    throwChanged(`The entry at ${place} is not what the element showed: its list`)
  if (!item.isKeyedByEntry && !matches.includes(true))
    throwUnsure(`Nothing but its position ties the element to the entry at ${place}.`)
}
