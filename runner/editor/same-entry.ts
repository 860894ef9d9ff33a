/**
 * Verifies that an array entry is still the one that an element was rendered from. The entry is found by its React key,
 * which may be just an index, so the element's texts are compared as well.
 */
import type { RenderedText } from '../../model/rendering.ts'
import { withoutSpace } from '../../model/text.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import type { Evaluator } from '../code/evaluate/evaluator.ts'
import { entriesIn, knownText, stepsOf, type Entry, type Step } from '../code/evaluate/values.ts'
import { isSameSpan } from '../code/scripts.ts'
import { unlessUnsure, unsure } from '../code/unsure.ts'
import { shownText } from '../origins/shown-text.ts'
import type { Subject } from '../origins/subject.ts'
import type { ListItem } from './list-item.ts'

function takes(steps: Step[], { entries: [first], index }: Entry): boolean {
  return entriesIn(steps).some(
    (it) => it.index === index && first && it.entries[0] && isSameSpan(it.entries[0], first),
  )
}

/** Whether an array entry still produces a text node's content. Undefined if the text is unrelated or computed. */
function isShownBy(
  { code, sitesOf }: Subject,
  node: RenderedText,
  entry: Entry,
): boolean | undefined {
  const read = (ev: Evaluator): { fits: boolean | undefined; steps: Step[] } => {
    const value = shownText(ev, node)
    const text = knownText(value)
    return {
      fits: text === undefined ? text : withoutSpace(text) === withoutSpace(node.text),
      steps: stepsOf(value),
    }
  }
  const readings = unlessUnsure(() => evaluateAll(code, sitesOf(node), read)) ?? []
  const own = readings.filter(({ steps }) => takes(steps, entry))
  if (own.some(({ fits }) => fits)) return true
  // The text may come from another child of the same JSX, in which case a mismatch proves nothing.
  const isOther = readings.some(
    ({ fits, steps }) => fits !== false && entriesIn(steps).length === 0,
  )
  return own.length > 0 && own.every(({ fits }) => fits === false) && !isOther ? false : undefined
}

export function requireSameEntry(subject: Subject, item: ListItem): void {
  if (item.kind !== 'entry') return
  const verdicts = subject.rendering.texts.map((node) => isShownBy(subject, node, item.entry))
  const span = item.entry.entries[item.entry.index]
  const place = span && subject.code.lineOf(span)
  if (verdicts.includes(false))
    unsure(
      `The entry at ${place} is not what the element showed: its list has changed since the note was written.`,
    )
  if (!item.isKeyedByEntry && !verdicts.includes(true))
    unsure(`Nothing but its position ties the element to the entry at ${place}.`)
}
