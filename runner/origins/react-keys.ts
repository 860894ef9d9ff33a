/** Uses the React keys recorded in the browser to determine which list entry rendered an element. */
import { hash } from '../../model/hash.ts'
import type { Chain } from '../../model/annotations/rendering.ts'
import type { JsxPath, Path } from '../code/babel.ts'
import { frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import {
  entryStepsIn,
  outermostFrameOf,
  knownText,
  partsOf,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { attributeOf } from '../code/ast-queries.ts'

function enclosingKeyProps(site: JsxPath | undefined): Path[] {
  return (site?.getAncestry() ?? [])
    .flatMap((it) => (it.isJSXElement() && attributeOf(it, 'key')?.get('value')) || [])
    .filter(({ node }) => node) as Path[]
}

/**
 * Compares statically evaluated `key` props with the React keys recorded in the browser, for an element's owners up to
 * index `lastFrame`. Returns the number of matches, or null on a mismatch: evaluation assumed the wrong list entries.
 */
export function countKeyMatches(ev: Evaluator, chain: Chain, lastFrame: number): number | null {
  let matches = 0
  for (const [frame, { keys }] of chain.frames.slice(0, lastFrame + 1).entries()) {
    const keyProps = enclosingKeyProps(ev.sites[frame])
    for (const [index, key] of keyProps.entries()) {
      const text = knownText(ev.evaluate(key, frameScope(frame)))
      if (text === undefined) continue
      // A library may add or drop React keys. If the counts differ, a match is evidence but a mismatch is not.
      const isAligned = keyProps.length === keys.length
      if (isAligned ? keys[index] === hash(text) : keys.includes(hash(text))) matches += 1
      else if (isAligned) return null
    }
  }
  return matches
}

/** Whether a React key comes from the list entry's data. An index key points to another entry once the list changes. */
export function isKeyedByEntry(ev: Evaluator, frame: number): boolean {
  const [key] = enclosingKeyProps(ev.sites[frame])
  const parts = key ? partsOf(ev.evaluate(key, frameScope(frame))) : []
  return parts.some((it) => it.literal && entryStepsIn(it.steps).length > 0)
}

/** Counts the React keys of a value's list entries or table rows that match the browser's. Null on a mismatch. */
export function countTraceKeyMatches(
  ev: Evaluator,
  chain: Chain,
  steps: TraceStep[],
): number | null {
  const lastFrame = outermostFrameOf(steps)
  const matches = entryStepsIn(steps).length > 0 ? countKeyMatches(ev, chain, lastFrame) : 0
  const recordKeys = chain.frames.slice(0, lastFrame + 1).flatMap(({ libraryKeys }) => libraryKeys)
  const isRendered = steps.some((it) => it.kind === 'record' && recordKeys.includes(hash(it.key)))
  return matches === null ? null : matches + Number(isRendered)
}
