import type { Binding, FunctionPath, JsxPath, Path } from '../babel.ts'
import type { Codebase } from '../codebase.ts'
import type { Chooser } from './alternatives.ts'
import type { Lazy, Scope, Value } from './values.ts'

/** What one run of an evaluation works with. The files of this folder call each other through it. */
export type Evaluator = Chooser & {
  code: Codebase
  /** The JSX that made the element, then each owner's call site. Undefined where one is lost. */
  sites: (JsxPath | undefined)[]
  /** Stands in for one prop of one frame's JSX, to see where that prop would go. */
  substitute?: { frame: number; name: string; value: Value } | undefined
  evaluate: (path: Path, scope: Scope) => Value
  bindingValue: (binding: Binding, reference: Path, scope: Scope) => Value
  /** Reads a field of any value. */
  get: (holder: Value, name: string) => Value
  /** The props of a piece of JSX. */
  propsOf: (element: JsxPath, scope: Scope) => Value
  /** The frame whose JSX uses this function as its component, from `lowest` up. */
  frameUsing: (fn: FunctionPath, lowest: number) => number | undefined
  invoke: (callee: Value, args: Lazy[], path: Path, scope: Scope) => Value
}

export const frameScope = (frame: number): Scope => ({ frame, id: String(frame) })

/** Module-level code is the same for every frame. */
export const MODULE_SCOPE: Scope = { frame: 0, id: 'module' }

const nodeIds = new WeakMap<object, number>()
let lastId = 0

/** Names the choice that is made at one node in one call. */
export function choiceAt({ node }: Path, scope: Scope): string {
  if (!nodeIds.has(node)) nodeIds.set(node, (lastId += 1))
  return `${scope.id}/${nodeIds.get(node)}`
}
