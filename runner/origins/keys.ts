/** Uses the React keys recorded in the browser to determine which list entry rendered an element. */
import { hash } from '../../model/hash.ts'
import type { Chain } from '../../model/rendering.ts'
import type { JsxPath, Path } from '../code/babel.ts'
import { frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import { entriesIn, frameOf, knownText, partsOf, type Step } from '../code/evaluate/values.ts'
import { attributeOf } from '../code/syntax.ts'

function keysAround(site: JsxPath | undefined): Path[] {
  return (site?.getAncestry() ?? [])
    .flatMap((it) => (it.isJSXElement() && attributeOf(it, 'key')?.get('value')) || [])
    .filter(({ node }) => node) as Path[]
}

/**
 * Compares statically evaluated `key` props with the React keys recorded in the browser, up to `lastFrame` of the owner
 * chain. Returns the number of matches, or null on a mismatch, which means the wrong list entries were chosen.
 */
export function agreeingKeys(ev: Evaluator, { frames }: Chain, lastFrame: number): number | null {
  let agreeing = 0
  for (const [frame, { keys }] of frames.slice(0, lastFrame + 1).entries()) {
    const written = keysAround(ev.sites[frame])
    for (const [index, key] of written.entries()) {
      const text = knownText(ev.evaluate(key, frameScope(frame)))
      if (text === undefined) continue
      // A library may add or drop React keys. If the counts differ, a match is evidence but a mismatch is not.
      const isAligned = written.length === keys.length
      if (isAligned ? keys[index] === hash(text) : keys.includes(hash(text))) agreeing += 1
      else if (isAligned) return null
    }
  }
  return agreeing
}

/** Whether a React key comes from the list entry's data. An index key points to another entry once the list changes. */
export function isKeyedByEntry(ev: Evaluator, frame: number): boolean {
  const [key] = keysAround(ev.sites[frame])
  return (
    key !== undefined &&
    partsOf(ev.evaluate(key, frameScope(frame))).some(
      (it) => it.literal && entriesIn(it.steps).length > 0,
    )
  )
}

/** Counts matching React keys along a value's trace, including row keys set by a library. Null on a mismatch. */
export function agreeingKeysAlong(ev: Evaluator, chain: Chain, steps: Step[]): number | null {
  const lastFrame = frameOf(steps)
  const agreeing = entriesIn(steps).length > 0 ? agreeingKeys(ev, chain, lastFrame) : 0
  const drawn = chain.frames.slice(0, lastFrame + 1).flatMap(({ libraryKeys }) => libraryKeys)
  const isDrawn = steps.some((it) => it.kind === 'record' && drawn.includes(hash(it.key)))
  return agreeing === null ? null : agreeing + Number(isDrawn)
}
