/**
 * The static evaluator: traces values backwards from a JSX element to the literals that they come from, without running
 * project code. The element's chain of React owners shows which JSX passed each component its props.
 */
import type { FunctionPath } from '../babel.ts'
import type { Codebase } from '../codebase.ts'
import { exploreChoices } from './backtracking.ts'
import { callValue, readProperty } from './calls.ts'
import { propsOf } from './collections.ts'
import { unwrapTag } from './component-wrappers.ts'
import { frameScope, type Evaluator, type CallSites } from './evaluator.ts'
import { evaluateExpression } from './expressions.ts'
import { bindingValue } from './variables.ts'

const componentsOfSites = new WeakMap<CallSites, Map<number, FunctionPath[]>>()

/** Returns the project's component functions that the tag of the JSX element `sites[frame]` may refer to. */
export function componentsOf(code: Codebase, sites: CallSites, frame: number): FunctionPath[] {
  const known = componentsOfSites.get(sites) ?? new Map<number, FunctionPath[]>()
  componentsOfSites.set(sites, known)
  const site = sites[frame]
  if (site && !known.has(frame)) {
    // Cache an empty result first, so that a recursive component does not cause endless recursion here.
    known.set(frame, [])
    const layers = evaluateAll(code, sites, (ev) => unwrapTag(ev, site, frameScope(frame)))
    const functions = layers.flat().flatMap((it) => (it.kind === 'function' ? it.path : []))
    known.set(frame, functions)
  }
  return known.get(frame) ?? []
}

/** Calls `run` with an evaluator for every combination of branches and loop entries, and collects the results. */
export function evaluateAll<Result>(
  code: Codebase,
  sites: CallSites,
  run: (ev: Evaluator) => Result | undefined,
  substitute?: Evaluator['substitute'],
): Result[] {
  return exploreChoices((chooser) => {
    const ev: Evaluator = {
      ...chooser,
      code,
      sites,
      substitute,
      evaluate: (path, scope) => ev.step(() => evaluateExpression(ev, path, scope)),
      invoke: (callee, args, path, scope) =>
        ev.step(() => callValue(ev, callee, { args, path, scope })),
      get: (receiver, name) => ev.step(() => readProperty(ev, receiver, name)),
      propsOf: (element, scope) => propsOf(ev, element, scope),
      bindingValue: (binding, reference, scope) => bindingValue(ev, binding, reference, scope),
      findCallerFrame: (fn, lowest) =>
        [...sites.keys()]
          .slice(lowest)
          .find((frame) => componentsOf(code, sites, frame).some(({ node }) => node === fn.node)),
    }
    return run(ev)
  })
}
