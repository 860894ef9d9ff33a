/** Statically evaluates objects, arrays and JSX props, and array methods such as `map`, `filter` and `sort`. */
import type { JsxPath, Node, Path, ObjectPath } from '../babel.ts'
import { spanOf, type Span } from '../parsed-scripts.ts'
import { attributesOf, childrenOf, nameOf } from '../ast-queries.ts'
import { backtrack } from './backtracking.ts'
import { choiceId, type Evaluator } from './evaluator.ts'
import {
  ANY_ENTRY,
  isUndefined,
  knownText,
  objectOf,
  textValue,
  inheritTrace,
  stepsOf,
  UNDEFINED,
  UNKNOWN,
  withSteps,
  namesOf,
  type EntryStep,
  type LazyValue,
  type LibraryCall,
  type PickedEntry,
  type Scope,
  type Value,
  type ValueOf,
} from './values.ts'

/** A property of an object literal or a JSX attribute. A member with no name is a spread. */
type Member = { name?: string | undefined; path: Path; value: LazyValue }

function objectFrom(ev: Evaluator, members: Member[], scope: Scope): ValueOf<'object'> {
  function get(wanted: string): Value {
    for (const { name, path, value } of members.toReversed()) {
      if (name === wanted) return value()
      if (name !== undefined) continue
      const found = ev.get(value(), wanted)
      // A spread of an unknown object may or may not contain the property, so both cases are explored.
      const isOpen = found.kind === 'unknown' || found.kind === 'library'
      if (isOpen ? ev.choose(choiceId(path, scope) + wanted, [true, false]) : !isUndefined(found))
        return found
    }
    return UNDEFINED
  }
  const names = (): string[] => [
    ...new Set(members.flatMap((it) => it.name ?? namesOf(it.value()))),
  ]
  return { kind: 'object', get, names }
}

export function evaluateObject(ev: Evaluator, object: ObjectPath, scope: Scope): Value {
  const members = object.get('properties').map((path: Path): Member => {
    const at = (key: string) => () => ev.evaluate(path.get(key) as Path, scope)
    if (!('key' in path.node)) return { path, value: at('argument') }
    const isComputed = 'computed' in path.node && path.node.computed
    const name = nameOf(path.node.key, isComputed) ?? knownText(at('key')())
    if (name === undefined) return { path, value: () => UNKNOWN }
    return { name, path, value: path.isFunction() ? () => ev.evaluate(path, scope) : at('value') }
  })
  return { ...objectFrom(ev, members, scope), path: object }
}

export function propsOf(ev: Evaluator, element: JsxPath, scope: Scope): Value {
  const members = attributesOf(element).map((path: Path): Member => {
    if (!path.isJSXAttribute())
      return { path, value: () => ev.evaluate(path.get('argument') as Path, scope) }
    const value = (): Value =>
      path.node.value
        ? ev.evaluate(path.get('value') as Path, scope)
        : { kind: 'constant', value: true }
    return { name: nameOf(path.node.name) ?? '', path, value }
  })
  // React renders each string child as its own text node, so evaluating one child per pass is enough.
  const children = childrenOf(element)
  const anyChild = (): Value => ev.evaluate(ev.choose(choiceId(element, scope), children), scope)
  if (children.length > 0) members.push({ name: 'children', path: element, value: anyChild })
  return objectFrom(ev, members, scope)
}

export function pickEntry(list: Value, id: string, loop: Node | null): PickedEntry {
  if (list.kind !== 'array') return { value: UNKNOWN, index: null }
  const { value, index } = list.pick(id, loop)
  return { value: inheritTrace(list, ANY_ENTRY, value), index }
}

type ArrayItem = { value: LazyValue; span?: Span; isSpread?: boolean }

function entryStep(entries: Span[], index: number, loop: Node | null): EntryStep {
  return { kind: 'entry', entries, index, loop, preservesOrder: true }
}

/** Models an array for static evaluation. `name` lets it pick its entry independently of other arrays in one loop. */
export function arrayOf(ev: Evaluator, name: string, items: ArrayItem[]): Value {
  const entries = items.flatMap(({ span }) => span ?? [])
  const entryAt = (index: number, loop: Node | null): Value => {
    const { value, span } = items[index] ?? { value: () => UNDEFINED }
    return span ? withSteps(value(), [entryStep(entries, index, loop)]) : value()
  }
  const hasSpread = items.some(({ isSpread }) => isSpread)
  return {
    kind: 'array',
    pick(id, loop) {
      const index = ev.choose(`${id} ${name}`, [...items.keys()])
      const item = items[index]
      if (!item?.isSpread) return { value: entryAt(index, loop), index: hasSpread ? null : index }
      const { value } = ev.step(() => pickEntry(item.value(), `${id}.${index}`, loop), name)
      return { value, index: null }
    },
    ...(!hasSpread && { at: (index: number) => entryAt(index, null) }),
  }
}

export function evaluateArray(ev: Evaluator, array: Path, scope: Scope): Value {
  const items = (array.get('elements') as Path[])
    .filter(({ node }) => node)
    .map((it) => ({
      span: spanOf(it),
      isSpread: it.isSpreadElement(),
      value: () => ev.evaluate(it.isSpreadElement() ? it.get('argument') : it, scope),
    }))
  return arrayOf(ev, choiceId(array, scope), items)
}

/** Returns the `(entry, index, array)` arguments that a callback of `map`, `filter` and the like gets for one entry. */
export function callbackArguments(list: LazyValue, id: string, loop: Node | null): LazyValue[] {
  const index = (): Value => {
    const known = pickEntry(list(), id, loop).index
    return known === null ? UNKNOWN : textValue(String(known))
  }
  return [() => pickEntry(list(), id, loop).value, index, list]
}

function markReordered(value: Value): Value {
  const shuffled = (steps = stepsOf(value)): typeof steps =>
    steps.map((step) => (step.kind === 'entry' ? { ...step, preservesOrder: false } : step))
  return value.kind === 'text'
    ? { ...value, parts: value.parts.map((it) => ({ ...it, steps: shuffled(it.steps) })) }
    : { ...value, steps: shuffled() }
}

type EntryPicker = (id: string, loop: Node | null) => Value

/** Builds the evaluated result of a call such as `map`. `name` identifies the call, to detect self-reference. */
const computedList = (ev: Evaluator, name: string, pick: EntryPicker): Value => ({
  kind: 'array',
  pick: (id, loop) => ({ value: ev.step(() => pick(id, loop), name), index: null }),
})

export function callArrayMethod(
  ev: Evaluator,
  list: ValueOf<'array'>,
  method: string,
  { args, path, scope }: LibraryCall,
): Value {
  const own = choiceId(path, scope)
  const listOf = (pick: EntryPicker): Value => computedList(ev, own, pick)
  const mapped = (id: string, loop: Node | null): Value => {
    const callback = args[0]?.() ?? UNKNOWN
    const ownLoop = callback.kind === 'function' ? callback.path.node : null
    const callbackArgs = callbackArguments(() => list, id, loop ?? ownLoop)
    return ev.invoke(callback, callbackArgs, path, { ...scope, id: `${scope.id}<${id}>` })
  }
  if (method === 'map') return listOf(mapped)
  if (method === 'flatMap')
    return listOf((id, loop) => {
      const value = mapped(`${id}.outer`, loop)
      return value.kind === 'array' ? pickEntry(value, id, loop).value : value
    })
  if (/^(filter|slice|flat)$/.test(method))
    return listOf((id, loop) => pickEntry(list, id, loop).value)
  if (/^(sort|toSorted|reverse|toReversed)$/.test(method))
    return listOf((id, loop) => markReordered(pickEntry(list, id, loop).value))
  if (/^(find|findLast|at)$/.test(method)) return pickEntry(list, own, null).value
  if (method !== 'concat') return UNKNOWN
  const items = [() => list, ...args].map((value) => ({ value, isSpread: true }))
  return arrayOf(ev, own, items)
}

/** Statically evaluates `Object.keys`, `Object.values`, `Object.entries` and `Object.freeze`. */
export function callObjectFunction(ev: Evaluator, name: string, call: LibraryCall): Value {
  const { args, path, scope } = call
  const object = args[0]?.() ?? UNKNOWN
  if (name === 'freeze') return object
  if (object.kind !== 'object' || !/^(keys|values|entries)$/.test(name)) return UNKNOWN
  const own = choiceId(path, scope)
  return computedList(ev, own, (id, loop) => {
    const key = ev.choose(`${id} ${own}`, object.names())
    // An object's property counts as one loop iteration, but is no array entry that the built-in editor could move.
    const value = (): Value => withSteps(ev.get(object, key), [entryStep([], 0, loop)])
    if (name !== 'entries') return name === 'keys' ? textValue(key) : value()
    return arrayOf(ev, own, [{ value: () => textValue(key) }, { value }])
  })
}

/** Picks one record from a list passed to a library component, such as a table's rows, and records its `key`. */
export function pickRecord(ev: Evaluator, list: Value, id: string): Value {
  const { value } = pickEntry(list, id, null)
  const key = value.kind === 'object' ? knownText(value.get('key')) : undefined
  return withSteps(value, key === undefined ? [] : [{ kind: 'record', key }])
}

/** Statically evaluates `new Map([[key, value], …])`. Only the `get` method is supported. */
export function evaluateMap(ev: Evaluator, pairs: Value): Value {
  const get = ({ args, path, scope }: LibraryCall): Value => {
    const pair = pickEntry(pairs, choiceId(path, scope), null).value
    const [wanted, key] = [knownText(args[0]?.() ?? UNKNOWN), knownText(ev.get(pair, '0'))]
    return wanted === undefined || key === undefined || wanted === key
      ? ev.get(pair, '1')
      : backtrack()
  }
  return objectOf({ get: () => ({ kind: 'builtin', call: get }) })
}
