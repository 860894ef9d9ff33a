/** The static evaluator's values: what an expression may evaluate to, with a trace of how the value got there. */
import type { Binding, FunctionPath, JsxPath, Node, Path } from '../babel.ts'
import type { Literal } from '../literal.ts'
import type { Span } from '../parsed-scripts.ts'

/** A step on a value's way from a literal to JSX: it was the entry at `index` of an array literal. */
export type EntryStep = {
  kind: 'entry'
  entries: Span[]
  index: number
  /** The loop, or loop callback, that read this array entry. Null if the entry was read outside a loop. */
  loop: Node | null
  /** False if the app sorts or reverses the array, so that its order in the source is not its order on the page. */
  preservesOrder: boolean
}

/** A step on a value's way from a literal to JSX: a variable held it, directly or under the property path `fields`. */
type VariableStep = {
  kind: 'variable'
  binding: Binding
  reference: Path
  fields: string[]
  /** True if a variable held only the key for looking up a text, as `kind` does in `labels[kind]`, and not the text. */
  isKey?: boolean
}

export type TraceStep =
  | EntryStep
  | VariableStep
  /** A traced value was passed as a prop by the JSX at index `frame` in an element's chain of React owners. */
  | { kind: 'prop'; frame: number }
  /** A traced value is the default of the prop `name`, omitted by the JSX at index `frame` in the chain of owners. */
  | { kind: 'default'; frame: number; name: string }
  /** A traced value was read with a computed key, as in `labels[kind]`, so any execution of that code may read it. */
  | { kind: 'lookup'; path: Path }
  /** A traced value belongs to the record with this `key` in a list that a UI library renders, such as table rows. */
  | { kind: 'record'; key: string }
  /** A traced class name passed through `tailwind-merge`, which retains only the later of two conflicting classes. */
  | { kind: 'merge' }

/** One part of an evaluated string. `text` is null if that part is only known at run time. */
export type TextPart = { text: string | null; literal?: Literal; steps: TraceStep[] }

/** The call stack of a static evaluation. `frame` is the index, among an element's owners, of the JSX it began at. */
export type Scope = {
  frame: number
  /** Distinguishes one statically evaluated call of a function from other calls of the same function. */
  id: string
  call?: { fn: Node; args: LazyValue[]; outer: Scope }
}

export type LazyValue = () => Value
export type PickedEntry = { value: Value; index: number | null }
type EntryPicker = (id: string, loop: Node | null) => PickedEntry
/** A syntax node, with the call stack in which it is evaluated. */
export type Location = { path: Path; scope: Scope }
export type LibraryCall = Location & { args: LazyValue[] }

type Shape =
  | { kind: 'unknown' }
  | { kind: 'constant'; value: boolean | null | undefined }
  | { kind: 'object'; get: (name: string) => Value; names: () => string[]; path?: Path }
  /** A statically evaluated array. `pick` chooses an entry: within one evaluation, the same one for the same `id`. */
  | { kind: 'array'; pick: EntryPicker; at?: (index: number) => Value }
  | { kind: 'function'; path: FunctionPath; scope: Scope }
  | { kind: 'builtin'; call: (call: LibraryCall) => Value }
  | { kind: 'element'; path: JsxPath; scope: Scope }
  /** An opaque value from a dependency. `name` is its access path from the export, such as `useTranslation().t`. */
  | { kind: 'library'; module: string; name: string; calls: LibraryCall[] }

export type Value = { kind: 'text'; parts: TextPart[] } | (Shape & { steps?: TraceStep[] })
export type ValueOf<Kind extends Value['kind']> = Extract<Value, { kind: Kind }>
export type Library = ValueOf<'library'>

export const UNKNOWN: Value = { kind: 'unknown' }
export const UNDEFINED: Value = { kind: 'constant', value: undefined }

export const textValue = (text: string): Value => ({ kind: 'text', parts: [{ text, steps: [] }] })

export const literalText = (text: string, literal: Literal): Value => ({
  kind: 'text',
  parts: [{ text, literal, steps: [] }],
})

export const partsOf = (value: Value): TextPart[] =>
  value.kind === 'text' ? value.parts : [{ text: null, steps: [] }]

export const stepsOf = (value: Value): TraceStep[] =>
  value.kind === 'text' ? value.parts.flatMap(({ steps }) => steps) : (value.steps ?? [])

/** Returns an evaluated value's full text, or undefined if any part of it is only known at run time. */
export function knownText(value: Value): string | undefined {
  const texts = partsOf(value).map(({ text }) => text)
  return texts.includes(null) ? undefined : texts.join('')
}

export const namesOf = (value: Value): string[] => (value.kind === 'object' ? value.names() : [])

export const isUndefined = (value: Value): boolean =>
  value.kind === 'constant' && value.value === undefined

export function withSteps(value: Value, steps: TraceStep[]): Value {
  if (steps.length === 0) return value
  if (value.kind !== 'text') return { ...value, steps: [...(value.steps ?? []), ...steps] }
  return { ...value, parts: value.parts.map((it) => ({ ...it, steps: [...it.steps, ...steps] })) }
}

/** The property path segment that means "any entry of an array". */
export const ANY_ENTRY = '[]'

/** Adds the record of where an object or array came from to a value that was read from its property `field`. */
export function inheritTrace(container: Value, field: string, value: Value): Value {
  const steps = stepsOf(container).map((step) =>
    step.kind === 'variable' ? { ...step, fields: [...step.fields, field] } : step,
  )
  return withSteps(value, steps)
}

/** Returns where the key of a lookup such as `labels[kind]` came from, marked as a key's, to add to the value found. */
export const stepsAsKey = (key: Value): TraceStep[] =>
  stepsOf(key).map((step) => (step.kind === 'variable' ? { ...step, isKey: true } : step))

export function objectOf(fields: Record<string, LazyValue>): ValueOf<'object'> {
  return {
    kind: 'object',
    get: (name) => (Object.hasOwn(fields, name) ? (fields[name]?.() ?? UNDEFINED) : UNDEFINED),
    names: () => Object.keys(fields),
  }
}

/** Returns the index, in an element's chain of owners, of the outermost JSX that passed a value as a prop, or 0. */
export const outermostFrameOf = (steps: TraceStep[]): number =>
  Math.max(0, ...steps.map((step) => (step.kind === 'prop' ? step.frame : 0)))

export const entryStepsIn = (steps: TraceStep[]): EntryStep[] =>
  steps.filter((step) => step.kind === 'entry')
