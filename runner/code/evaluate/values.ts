/** What an expression may be, as far as the source tells, and the way by which it got there. */
import type { Binding, FunctionPath, JsxPath, Node, Path } from '../babel.ts'
import type { Span } from '../scripts.ts'

export type Translation = {
  key: string
  /** How a message marks its placeholders. */
  format: 'i18next' | 'icu'
  /** Null for a default message in the code. */
  locale: string | null
  /** Where the code spells the key. */
  keyLiterals: Span[]
}

/** A piece of text in a file. Its span is inside any quotes. */
export type Literal = Span & {
  syntax: 'jsx-text' | 'jsx-attribute' | 'string' | 'template' | 'json' | 'number'
  translation?: Translation
}

/** One entry of a literal array. */
export type Entry = {
  kind: 'entry'
  entries: Span[]
  index: number
  /** The callback of the loop that took it. */
  loop: Node | null
  /** False where the code sorts or reverses the array. */
  keepsOrder: boolean
}

/** A variable that held the value, or held an object with the value under `fields`. */
export type Variable = {
  kind: 'variable'
  binding: Binding
  reference: Path
  fields: string[]
  /** It held the key that the text was looked up by, and not the text. */
  isKey?: boolean
}

export type Step =
  | Entry
  | Variable
  /** It was a prop of the JSX of this frame. */
  | { kind: 'prop'; frame: number }
  /** It is the default of a prop that the JSX of this frame left out. */
  | { kind: 'default'; frame: number; name: string }
  /** It was looked up by a computed key, so each run of that code may take it. */
  | { kind: 'lookup'; path: Path }
  /** It is a field of a record that a library draws, whose `key` has this value. */
  | { kind: 'record'; key: string }
  /** It went through `tailwind-merge`, where the later of two clashing classes wins. */
  | { kind: 'merge' }

/** A stretch of a string. Its text is null where the source does not tell it. */
export type Part = { text: string | null; literal?: Literal; steps: Step[] }

/** The arguments of the calls that are being followed, and the frame whose JSX they began at. */
export type Scope = {
  frame: number
  /** Tells this call from other calls of the same function. */
  id: string
  call?: { fn: Node; args: Lazy[]; outer: Scope }
}

export type Lazy = () => Value
export type Picked = { value: Value; index: number | null }
export type LibraryCall = { path: Path; scope: Scope; args: Lazy[] }

type Shape =
  | { kind: 'unknown' }
  | { kind: 'constant'; value: boolean | null | undefined }
  | { kind: 'object'; get: (name: string) => Value; names: () => string[]; path?: Path }
  /** `pick` gives any one entry: the same one for the same `id`. */
  | {
      kind: 'array'
      pick: (id: string, loop: Node | null) => Picked
      at?: (index: number) => Value
    }
  | { kind: 'function'; path: FunctionPath; scope: Scope }
  | { kind: 'builtin'; call: (call: LibraryCall) => Value }
  | { kind: 'element'; path: JsxPath; scope: Scope }
  /** Something of a package. `name` is the way from its export, as in `useTranslation().t`. */
  | { kind: 'library'; module: string; name: string; calls: LibraryCall[] }

export type Value = { kind: 'text'; parts: Part[] } | (Shape & { steps?: Step[] })
export type ValueOf<Kind extends Value['kind']> = Extract<Value, { kind: Kind }>

export const UNKNOWN: Value = { kind: 'unknown' }
export const UNDEFINED: Value = { kind: 'constant', value: undefined }

export const plainText = (text: string): Value => ({ kind: 'text', parts: [{ text, steps: [] }] })

export const literalText = (text: string, literal: Literal): Value => ({
  kind: 'text',
  parts: [{ text, literal, steps: [] }],
})

export const partsOf = (value: Value): Part[] =>
  value.kind === 'text' ? value.parts : [{ text: null, steps: [] }]

export const stepsOf = (value: Value): Step[] =>
  value.kind === 'text' ? value.parts.flatMap(({ steps }) => steps) : (value.steps ?? [])

/** The whole string, where all of it is known. */
export function knownText(value: Value): string | undefined {
  const parts = partsOf(value)
  return parts.every(({ text }) => text !== null)
    ? parts.map(({ text }) => text).join('')
    : undefined
}

export const isUndefined = (value: Value): boolean =>
  value.kind === 'constant' && value.value === undefined

export function withSteps(value: Value, steps: Step[]): Value {
  if (steps.length === 0) return value
  if (value.kind !== 'text') return { ...value, steps: [...(value.steps ?? []), ...steps] }
  return { ...value, parts: value.parts.map((it) => ({ ...it, steps: [...it.steps, ...steps] })) }
}

/** In place of a field's name, for any entry of an array. */
export const ANY_ENTRY = '[]'

/** A value that was read out of `holder` has come the holder's way too. */
export function readFrom(holder: Value, field: string, value: Value): Value {
  const steps = stepsOf(holder).map((step) =>
    step.kind === 'variable' ? { ...step, fields: [...step.fields, field] } : step,
  )
  return withSteps(value, steps)
}

/** The way of a key, as the way of what was looked up by it. */
export const stepsAsKey = (key: Value): Step[] =>
  stepsOf(key).map((step) => (step.kind === 'variable' ? { ...step, isKey: true } : step))

export function objectOf(fields: Record<string, Lazy>): ValueOf<'object'> {
  return {
    kind: 'object',
    get: (name) => (Object.hasOwn(fields, name) ? (fields[name]?.() ?? UNDEFINED) : UNDEFINED),
    names: () => Object.keys(fields),
  }
}

/** The highest frame whose JSX gave the value. */
export const frameOf = (steps: Step[]): number =>
  Math.max(0, ...steps.map((step) => (step.kind === 'prop' ? step.frame : 0)))

export const entriesIn = (steps: Step[]): Entry[] => steps.filter((step) => step.kind === 'entry')
