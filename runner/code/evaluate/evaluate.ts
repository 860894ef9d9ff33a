/**
 * Follows values backwards through the project's source, from a piece of JSX to its literals. No
 * code of the project runs. The element's owners tell which call site gave each component its props.
 */
import type { FunctionPath, JsxPath } from '../babel.ts'
import type { Codebase } from '../codebase.ts'
import { alternativesOf } from './alternatives.ts'
import { callValue, fieldOf } from './calls.ts'
import { propsOf } from './collections.ts'
import { layersOfTag } from './components.ts'
import { frameScope, type Evaluator } from './evaluator.ts'
import { evaluateExpression } from './expressions.ts'
import { bindingValue } from './variables.ts'

export type Sites = (JsxPath | undefined)[]

const componentsOfSites = new WeakMap<Sites, Map<number, FunctionPath[]>>()

/** The project's functions that one frame's tag may stand for. */
export function componentsOf(code: Codebase, sites: Sites, frame: number): FunctionPath[] {
  const known = componentsOfSites.get(sites) ?? new Map<number, FunctionPath[]>()
  componentsOfSites.set(sites, known)
  const site = sites[frame]
  if (site && !known.has(frame)) {
    // A tag that depends on itself, as in a recursive component, must find an answer meanwhile.
    known.set(frame, [])
    const layers = evaluateAll(code, sites, (ev) => layersOfTag(ev, site, frameScope(frame)))
    known.set(
      frame,
      layers.flat().flatMap((it) => (it.kind === 'function' ? it.path : [])),
    )
  }
  return known.get(frame) ?? []
}

/** Gives `run`'s result for every combination of branches and entries. */
export function evaluateAll<Result>(
  code: Codebase,
  sites: Sites,
  run: (ev: Evaluator) => Result | undefined,
  substitute?: Evaluator['substitute'],
): Result[] {
  return alternativesOf((chooser) => {
    const ev: Evaluator = {
      ...chooser,
      code,
      sites,
      substitute,
      evaluate: (path, scope) => ev.step(() => evaluateExpression(ev, path, scope)),
      invoke: (callee, args, path, scope) =>
        ev.step(() => callValue(ev, callee, { args, path, scope })),
      get: (holder, name) => ev.step(() => fieldOf(ev, holder, name)),
      propsOf: (element, scope) => propsOf(ev, element, scope),
      bindingValue: (binding, reference, scope) => bindingValue(ev, binding, reference, scope),
      frameUsing: (fn, lowest) =>
        [...sites.keys()]
          .slice(lowest)
          .find((frame) => componentsOf(code, sites, frame).some(({ node }) => node === fn.node)),
    }
    return run(ev)
  })
}
