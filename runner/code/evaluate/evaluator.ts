import type { Binding, FunctionPath, JsxPath, Path } from '../babel.ts'
import type { Codebase } from '../codebase.ts'
import type { Chooser } from './backtracking.ts'
import type { LazyValue, Scope, Value } from './values.ts'

/** The JSX that created an element, then the JSX that rendered each of its React owners. Undefined where not found. */
export type CallSites = (JsxPath | undefined)[]

/** The context of one static evaluation pass. The evaluator's modules call each other through it to avoid cycles. */
export type Evaluator = Chooser & {
  code: Codebase
  sites: CallSites
  /** Makes static evaluation replace one prop of one JSX element with a marker, to see where the prop is forwarded. */
  substitute?: { frame: number; name: string; value: Value } | undefined
  evaluate: (path: Path, scope: Scope) => Value
  bindingValue: (binding: Binding, reference: Path, scope: Scope) => Value
  /** Reads a property of an evaluated value of any kind. */
  get: (receiver: Value, name: string) => Value
  /** Evaluates a JSX element's attributes and children into a props object. */
  propsOf: (element: JsxPath, scope: Scope) => Value
  /** Returns the index of the first JSX element in `sites`, from `lowest` up, that renders the component `fn`. */
  findCallerFrame: (fn: FunctionPath, lowest: number) => number | undefined
  invoke: (callee: Value, args: LazyValue[], path: Path, scope: Scope) => Value
}

export const frameScope = (frame: number): Scope => ({ frame, id: String(frame) })

/** The evaluation scope of module-level code, which is shared by all components and calls. */
export const MODULE_SCOPE: Scope = { frame: 0, id: 'module' }

const nodeIds = new WeakMap<object, number>()
let lastId = 0

/** Returns the id under which static evaluation remembers the branch it took at a syntax node in one function call. */
export function choiceId({ node }: Path, scope: Scope): string {
  if (!nodeIds.has(node)) nodeIds.set(node, (lastId += 1))
  return `${scope.id}/${nodeIds.get(node)}`
}
