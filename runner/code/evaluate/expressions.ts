import type { types } from '@babel/core'
import type { MemberPath, Path } from '../babel.ts'
import type { Literal } from '../literal.ts'
import { spanOf } from '../parsed-scripts.ts'
import {
  argumentsOf,
  childrenOf,
  isCall,
  isMember,
  memberNameOf,
  nameOf,
  unwrap,
} from '../ast-queries.ts'
import { evaluateArray, evaluateMap, evaluateObject, pickEntry } from './collections.ts'
import { choiceId, type Evaluator } from './evaluator.ts'
import { moduleValue } from './modules.ts'
import {
  knownText,
  literalText,
  partsOf,
  stepsAsKey,
  UNDEFINED,
  UNKNOWN,
  withSteps,
  type Scope,
  type TraceStep,
  type Value,
} from './values.ts'
import { argumentsPassedTo, variableValue } from './variables.ts'

function literalValue(path: Path, text: string, syntax: Literal['syntax'], quotes = 0): Value {
  const { file, start, end } = spanOf(path)
  return literalText(text, { file, start: start + quotes, end: end - quotes, syntax })
}

const concatenate = (values: Value[]): Value => ({ kind: 'text', parts: values.flatMap(partsOf) })

function evaluateTemplate(ev: Evaluator, path: Path<types.TemplateLiteral>, scope: Scope): Value {
  const expressions = path.get('expressions')
  const values: Value[] = []
  for (const [index, quasi] of path.get('quasis').entries()) {
    const [text, next] = [quasi.node.value.cooked, expressions[index]]
    if (text) values.push(literalValue(quasi, text, 'template'))
    if (next) values.push(ev.evaluate(next, scope))
  }
  return concatenate(values)
}

/** Whether `||` or `??` would return this left operand. Returns undefined if static evaluation cannot decide. */
function shortCircuits(value: Value, operator: '||' | '??'): boolean | undefined {
  if (value.kind === 'unknown' || value.kind === 'library') return undefined
  if (value.kind === 'constant')
    return operator === '??' ? typeof value.value === 'boolean' : value.value === true
  const isFalsy = value.kind === 'text' && /^0?$/.test(knownText(value) ?? '')
  return isFalsy && operator === '||' ? undefined : true
}

function evaluateLogical(ev: Evaluator, path: Path<types.LogicalExpression>, scope: Scope): Value {
  const { operator } = path.node
  // A falsy left side of `&&` renders nothing, so only the right side is evaluated.
  if (operator === '&&') return ev.evaluate(path.get('right'), scope)
  const left = ev.evaluate(path.get('left'), scope)
  const isLeft = shortCircuits(left, operator) ?? ev.choose(choiceId(path, scope), [true, false])
  return isLeft ? left : ev.evaluate(path.get('right'), scope)
}

function evaluateMember(ev: Evaluator, path: MemberPath, scope: Scope): Value {
  const receiver = ev.evaluate(path.get('object') as Path, scope)
  const staticName = memberNameOf(path)
  if (staticName !== undefined) return ev.get(receiver, staticName)
  if (receiver.kind !== 'object' && receiver.kind !== 'array') return UNKNOWN
  const key = ev.evaluate(path.get('property') as Path, scope)
  const name = knownText(key)
  // `list[i]` with a loop's counter reads each entry once, so unlike `labels[kind]` it shares no entry among elements.
  const isIndex = receiver.kind === 'array' && name !== undefined && !partsOf(key)[0]?.literal
  const steps: TraceStep[] = isIndex ? [] : [{ kind: 'lookup', path }]
  if (name !== undefined) return withSteps(ev.get(receiver, name), [...stepsAsKey(key), ...steps])
  const id = choiceId(path, scope)
  const any =
    receiver.kind === 'array'
      ? pickEntry(receiver, id, null).value
      : ev.get(receiver, ev.choose(id, receiver.names()))
  return withSteps(any, steps)
}

/** Statically evaluates `new Map(…)` and `new Promise(…)`. A promise evaluates to the value that it resolves to. */
function evaluateNew(ev: Evaluator, path: Path<types.NewExpression>, scope: Scope): Value {
  const [executor] = path.get('arguments')
  if (nameOf(path.node.callee) === 'Map' && executor)
    return evaluateMap(ev, ev.evaluate(executor, scope))
  if (nameOf(path.node.callee) !== 'Promise' || !executor?.isFunction()) return UNKNOWN
  const [resolve] = executor.node.params
  const uses = executor.scope.getOwnBinding((resolve && nameOf(resolve)) ?? '')?.referencePaths
  const use = ev.choose(choiceId(path, scope), uses ?? [])
  return argumentsPassedTo(ev, use, scope)?.[0]?.() ?? UNKNOWN
}

function evaluateCall(ev: Evaluator, path: Path, callee: Path, args: Path[], scope: Scope): Value {
  const first = args[0]?.node
  if (callee.isImport())
    return first?.type === 'StringLiteral' ? moduleValue(ev, first.value, path) : UNKNOWN
  const lazyArgs = args.map((it) => () => ev.evaluate(it, scope))
  return ev.invoke(ev.evaluate(callee, scope), lazyArgs, path, scope)
}

/** Statically evaluates an expression to one of its possible values, by taking one branch wherever it has several. */
export function evaluateExpression(ev: Evaluator, wrapped: Path, scope: Scope): Value {
  const path: Path = unwrap(wrapped)
  const { node } = path
  const child = (key: string): Path => path.get(key) as Path
  const anyOf = (options: Path[]): Value =>
    ev.evaluate(ev.choose(choiceId(path, scope), options), scope)
  if (isMember(path)) return evaluateMember(ev, path, scope)
  if (isCall(path)) return evaluateCall(ev, path, child('callee'), argumentsOf(path), scope)
  if (path.isFunction()) return { kind: 'function', path, scope }
  if (path.isJSXElement()) return { kind: 'element', path, scope }
  if (path.isTemplateLiteral()) return evaluateTemplate(ev, path, scope)
  if (path.isLogicalExpression()) return evaluateLogical(ev, path, scope)
  if (path.isObjectExpression()) return evaluateObject(ev, path, scope)
  if (path.isArrayExpression()) return evaluateArray(ev, path, scope)
  if (path.isNewExpression()) return evaluateNew(ev, path, scope)
  const isAttribute = path.parent.type === 'JSXAttribute'
  // oxlint-disable-next-line typescript/switch-exhaustiveness-check
  switch (node.type) {
    case 'StringLiteral':
      return literalValue(path, node.value, isAttribute ? 'jsx-attribute' : 'string', 1)
    case 'JSXText':
      return literalValue(path, node.value.replace(/^\s*\n\s*|\s*\n\s*$/g, ''), 'jsx-text')
    case 'NumericLiteral':
      return literalValue(path, String(node.value), 'number')
    case 'BooleanLiteral':
      return { kind: 'constant', value: node.value }
    case 'NullLiteral':
      return { kind: 'constant', value: null }
    case 'Identifier':
    case 'JSXIdentifier':
      return node.name === 'undefined' ? UNDEFINED : variableValue(ev, path, node.name, scope)
    case 'JSXMemberExpression':
      return ev.get(ev.evaluate(child('object'), scope), node.property.name)
    case 'JSXFragment':
      return anyOf(childrenOf(path))
    case 'ConditionalExpression':
      return anyOf([child('consequent'), child('alternate')])
    case 'TaggedTemplateExpression':
      return evaluateCall(ev, path, child('tag'), [], scope)
    case 'BinaryExpression': {
      if (node.operator !== '+') return UNKNOWN
      const sum = concatenate(['left', 'right'].map((side) => ev.evaluate(child(side), scope)))
      // With a numeric operand, `+` may be addition and not concatenation, so the result is unknown.
      return partsOf(sum).some(({ literal }) => literal?.syntax === 'number') ? UNKNOWN : sum
    }
    default:
      return UNKNOWN
  }
}
