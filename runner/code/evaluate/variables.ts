/** Statically evaluates variables: an initial value, an assigned value, or an argument passed to a parameter. */
import type { Binding, FunctionPath, Path } from '../babel.ts'
import { importOf } from '../module-exports.ts'
import { usesOf } from '../find-references.ts'
import { sourceTextOf } from '../parsed-scripts.ts'
import {
  argumentsOf,
  attributeOf,
  isCall,
  LOOP_METHOD,
  methodOfCallback,
  nameOf,
  withWrappers,
  elementOfTag,
} from '../ast-queries.ts'
import { callbackArguments, pickEntry, pickRecord } from './collections.ts'
import { choiceId, frameScope, MODULE_SCOPE, type Evaluator } from './evaluator.ts'
import { importValue } from './modules.ts'
import {
  isUndefined,
  knownText,
  stepsOf,
  UNDEFINED,
  UNKNOWN,
  withSteps,
  type LazyValue,
  type Scope,
  type Value,
} from './values.ts'

/** Returns the arguments that a function receives if `fn` is a callee, a loop callback or a `then` callback. */
export function argumentsPassedTo(ev: Evaluator, fn: Path, scope: Scope): LazyValue[] | undefined {
  const { key, parentPath: parent } = withWrappers(fn)
  if (key === 'callee' && isCall(parent))
    return argumentsOf(parent).map((it) => () => ev.evaluate(it, scope))
  const method = key === 0 ? methodOfCallback(fn) : undefined
  if (!method) return undefined
  const receiver = (): Value => ev.evaluate(method.receiver, scope)
  if (method.name === 'then') return [receiver]
  return LOOP_METHOD.test(method.name)
    ? callbackArguments(receiver, choiceId(fn, scope), fn.node)
    : undefined
}

/** Returns the variable that a function or other expression is assigned to, looking through `useCallback`. */
export function assignedBindingOf(fn: Path): Binding | undefined {
  if (fn.isFunctionDeclaration()) return fn.parentPath.scope.getBinding(fn.node.id?.name ?? '')
  const { parentPath: parent } = withWrappers(fn)
  if (parent?.isVariableDeclarator()) return parent.scope.getBinding(nameOf(parent.node.id) ?? '')
  const isMemoized =
    isCall(parent) && sourceTextOf(parent.get('callee') as Path).endsWith('useCallback')
  return isMemoized ? assignedBindingOf(parent) : undefined
}

/** Statically evaluates the props passed by the JSX at index `frame` in an element's chain of React owners. */
export function propsOfFrame(ev: Evaluator, frame: number): Value {
  const site = ev.sites[frame]
  const props = site ? ev.propsOf(site, frameScope(frame)) : UNKNOWN
  if (props.kind !== 'object') return props
  const { substitute } = ev
  const get = (name: string): Value =>
    substitute?.frame === frame && substitute.name === name ? substitute.value : props.get(name)
  return withSteps({ ...props, get }, [{ kind: 'prop', frame }])
}

/** Models an Ant Design-style table, which calls a column's `render` with the `dataIndex` field and the record. */
function columnArguments(ev: Evaluator, fn: FunctionPath, scope: Scope): LazyValue[] | undefined {
  const member = fn.isObjectMethod() ? fn : withWrappers(fn).parentPath
  const isRender = member?.isObjectMember() && nameOf(member.node.key) === 'render'
  const table = ev.sites.findIndex(
    (site, frame) => frame > scope.frame && site && attributeOf(site, 'dataSource'),
  )
  if (!isRender || table === -1) return undefined
  const record = (): Value =>
    pickRecord(ev, ev.get(propsOfFrame(ev, table), 'dataSource'), `row of ${table}`)
  const field = (): Value => {
    const name = ev.get(ev.evaluate(member.parentPath, scope), 'dataIndex')
    if (isUndefined(name)) return record()
    const known = knownText(name)
    return known === undefined ? UNKNOWN : ev.get(record(), known)
  }
  return [field, record, () => UNKNOWN]
}

/** Infers a function's arguments from its uses, for when evaluation started inside the function and saw no call. */
function inferArguments(ev: Evaluator, fn: FunctionPath, scope: Scope): LazyValue[] | undefined {
  const inPlace = argumentsPassedTo(ev, fn, scope) ?? columnArguments(ev, fn, scope)
  if (inPlace) return inPlace
  const frame = ev.findCallerFrame(fn, scope.frame + 1)
  if (frame !== undefined) return [() => propsOfFrame(ev, frame), () => UNKNOWN]
  const binding = assignedBindingOf(fn)
  const uses = binding ? usesOf(ev.code, binding) : []
  if (uses.length === 0) return undefined
  const use = ev.choose(choiceId(fn, scope), uses)
  const element = elementOfTag(use)
  return element ? [() => ev.propsOf(element, scope)] : argumentsPassedTo(ev, use, scope)
}

/** Walks up the evaluator's call stack to the call of `fn`. Returns the outermost scope if there is no such call. */
function scopeOf(fn: Path | undefined, scope: Scope): Scope {
  if (!fn) return MODULE_SCOPE
  return !scope.call || scope.call.fn === fn.node ? scope : scopeOf(fn, scope.call.outer)
}

function parameterValue(ev: Evaluator, parameter: Path, scope: Scope): Value {
  const fn = parameter.parentPath
  if (!fn?.isFunction()) return UNKNOWN
  const args = scope.call?.args ?? inferArguments(ev, fn, scope)
  if (!args) return UNKNOWN
  const rest = args.slice(Number(parameter.key))
  if (!parameter.isRestElement()) return rest[0]?.() ?? UNDEFINED
  return { kind: 'array', pick: (id) => ({ value: ev.choose(`${id} rest`, rest)(), index: null }) }
}

/** Evaluates one part of a destructuring pattern, given the value that is assigned to the whole pattern. */
function destructure(
  ev: Evaluator,
  part: Path,
  whole: Path,
  value: LazyValue,
  scope: Scope,
): Value {
  const { parentPath: parent } = part
  if (part === whole || !parent) return value()
  const outer = destructure(ev, parent, whole, value, scope)
  if (parent.isObjectProperty()) return outer
  if (parent.isArrayPattern()) return part.isRestElement() ? outer : ev.get(outer, String(part.key))
  if (parent.isObjectPattern()) {
    const keyOf = (it: Path): string | undefined =>
      it.isObjectProperty() ? nameOf(it.node.key, it.node.computed) : undefined
    const name = keyOf(part)
    if (name !== undefined) return readWithDefault(ev, part, name, outer, scope)
    if (!part.isRestElement() || outer.kind !== 'object') return UNKNOWN
    const namedKeys = parent.get('properties').map(keyOf)
    const names = (): string[] => outer.names().filter((it) => !namedKeys.includes(it))
    return { ...outer, names, get: (it) => (namedKeys.includes(it) ? UNDEFINED : outer.get(it)) }
  }
  const isDefaulted = parent.isAssignmentPattern() && !parent.parentPath.isObjectProperty()
  return isDefaulted && isUndefined(outer) ? ev.evaluate(parent.get('right'), scope) : outer
}

function readWithDefault(
  ev: Evaluator,
  property: Path,
  name: string,
  container: Value,
  scope: Scope,
): Value {
  const [passed, pattern] = [ev.get(container, name), property.get('value') as Path]
  if (!pattern.isAssignmentPattern()) return passed
  const isOmitted =
    passed.kind === 'unknown'
      ? ev.choose(choiceId(pattern, scope), [false, true])
      : isUndefined(passed)
  if (!isOmitted) return passed
  const fallback = ev.evaluate(pattern.get('right'), scope)
  const [first] = stepsOf(container)
  const isProp = first?.kind === 'prop' && property.parentPath?.listKey === 'params'
  return isProp ? withSteps(fallback, [{ kind: 'default', frame: first.frame, name }]) : fallback
}

function declaredValue(ev: Evaluator, binding: Binding, scope: Scope): Value {
  const { path, identifier, kind } = binding
  const imported = importOf(path)
  if (imported) return importValue(ev, imported, path)
  if (path.isFunctionDeclaration()) return { kind: 'function', path, scope }
  const name = path.getBindingIdentifierPaths()[identifier.name] as Path | undefined
  if (!name) return UNKNOWN
  if (kind === 'param')
    return destructure(ev, name, path, () => parameterValue(ev, path, scope), scope)
  if (!path.isVariableDeclarator()) return UNKNOWN
  const loop = path.parentPath.parentPath
  const initial = (): Value => {
    if (path.node.init) return ev.evaluate(path.get('init') as Path, scope)
    if (!loop?.isForOfStatement()) return UNDEFINED
    return pickEntry(ev.evaluate(loop.get('right'), scope), choiceId(loop, scope), loop.node).value
  }
  return destructure(ev, name, path.get('id'), initial, scope)
}

/** Evaluates a variable. `reference` is the place that reads it, recorded to distinguish it from other reads. */
export function bindingValue(ev: Evaluator, binding: Binding, reference: Path, at: Scope): Value {
  const scope = scopeOf(binding.scope.getFunctionParent()?.path, at)
  const assignments = binding.constantViolations.filter((it) => !it.isVariableDeclarator())
  const assignment =
    assignments[0] && ev.choose(choiceId(binding.path, scope), [null, ...assignments])
  const isPlain =
    assignment?.isAssignmentExpression({ operator: '=' }) && assignment.get('left').isIdentifier()
  const value = !assignment
    ? declaredValue(ev, binding, scope)
    : isPlain
      ? ev.evaluate(assignment.get('right') as Path, scope)
      : UNKNOWN
  return withSteps(value, [{ kind: 'variable', binding, reference, fields: [] }])
}

export function variableValue(ev: Evaluator, reference: Path, name: string, scope: Scope): Value {
  const binding = reference.scope.getBinding(name)
  // A lower-case JSX tag is an HTML element, even if a variable of that name is in scope.
  const isHostTag = reference.parent.type === 'JSXOpeningElement' && /^[a-z]/.test(name)
  if (isHostTag) return UNKNOWN
  return binding
    ? bindingValue(ev, binding, reference, scope)
    : { kind: 'library', module: 'globalThis', name, calls: [] }
}
