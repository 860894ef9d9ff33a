/**
 * Verifies that an array entry is still the one that an element was rendered from. The entry is found by its React key,
 * which may be just an index, so the element's texts are compared as well.
 */
import type { RenderedText } from '../../model/annotations/rendering.ts'
import { withoutSpace } from '../../model/text.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import type { Evaluator } from '../code/evaluate/evaluator.ts'
import {
  entryStepsIn,
  knownText,
  stepsOf,
  type EntryStep,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { isSameSpan } from '../code/parsed-scripts.ts'
import { ignoreUnsure, throwUnsure } from '../code/unsure-error.ts'
import { evaluateText } from '../origins/rendered-text.ts'
import type { TargetContext } from '../origins/target-context.ts'
import type { ListItem } from './list-item.ts'

function tracesToEntry(steps: TraceStep[], { entries: [first], index }: EntryStep): boolean {
  return entryStepsIn(steps).some(
    (it) => it.index === index && first && it.entries[0] && isSameSpan(it.entries[0], first),
  )
}

/** Whether an array entry still produces a text node's content. Undefined if the text is unrelated or computed. */
function entryMatchesText(
  { code, sitesOf }: TargetContext,
  node: RenderedText,
  entry: EntryStep,
): boolean | undefined {
  const read = (ev: Evaluator): { fits: boolean | undefined; steps: TraceStep[] } => {
    const value = evaluateText(ev, node)
    const text = knownText(value)
    return {
      fits: text === undefined ? text : withoutSpace(text) === withoutSpace(node.text),
      steps: stepsOf(value),
    }
  }
  const candidates = ignoreUnsure(() => evaluateAll(code, sitesOf(node), read)) ?? []
  const own = candidates.filter(({ steps }) => tracesToEntry(steps, entry))
  if (own.some(({ fits }) => fits)) return true
  // The text may come from another child of the same JSX, in which case a mismatch proves nothing.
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
    throwUnsure(
      `The entry at ${place} is not what the element showed: its list has changed since the note was written.`,
    )
  if (!item.isKeyedByEntry && !matches.includes(true))
    throwUnsure(`Nothing but its position ties the element to the entry at ${place}.`)
}
