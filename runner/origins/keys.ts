import { hash } from '../../model/hash.ts'
import type { Chain } from '../../model/rendering.ts'
import type { JsxPath, Path } from '../code/babel.ts'
import { frameScope, type Evaluator } from '../code/evaluate/evaluator.ts'
import { entriesIn, frameOf, knownText, partsOf, type Step } from '../code/evaluate/values.ts'
import { attributeOf } from '../code/syntax.ts'

function keysAround(site: JsxPath): Path[] {
  return site
    .getAncestry()
    .flatMap((it) => (it.isJSXElement() && attributeOf(it, 'key')?.get('value')) || [])
    .filter(({ node }) => node) as Path[]
}

/**
 * Compares the keys that the evaluator's choices give with those that React had, up to one frame.
 * Gives how many agree, or null where one differs, which means that these are the wrong entries.
 */
export function agreeingKeys(ev: Evaluator, { frames }: Chain, lastFrame: number): number | null {
  let agreeing = 0
  for (const [frame, { keys }] of frames.slice(0, lastFrame + 1).entries()) {
    const site = ev.sites[frame]
    const written = site ? keysAround(site) : []
    for (const [index, key] of written.entries()) {
      const text = knownText(ev.evaluate(key, frameScope(frame)))
      if (text === undefined) continue
      // A library may add keys of its own or drop some. Then only a match says anything.
      const isAligned = written.length === keys.length
      if (isAligned ? keys[index] === hash(text) : keys.includes(hash(text))) agreeing += 1
      else if (isAligned) return null
    }
  }
  return agreeing
}

/** Whether a frame's key is taken from an entry. One that is its position names another entry once the list changes. */
export function isKeyedByEntry(ev: Evaluator, frame: number): boolean {
  const site = ev.sites[frame]
  const [key] = site ? keysAround(site) : []
  return (
    key !== undefined &&
    partsOf(ev.evaluate(key, frameScope(frame))).some(
      (it) => it.literal && entriesIn(it.steps).length > 0,
    )
  )
}

/** The same along the way that a value took. The key of a record that a library drew counts too. */
export function agreeingKeysAlong(ev: Evaluator, chain: Chain, steps: Step[]): number | null {
  const lastFrame = frameOf(steps)
  const agreeing = entriesIn(steps).length > 0 ? agreeingKeys(ev, chain, lastFrame) : 0
  const drawn = chain.frames.slice(0, lastFrame + 1).flatMap(({ libraryKeys }) => libraryKeys)
  const isDrawn = steps.some((it) => it.kind === 'record' && drawn.includes(hash(it.key)))
  return agreeing === null ? null : agreeing + Number(isDrawn)
}
