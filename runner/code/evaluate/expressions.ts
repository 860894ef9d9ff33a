import type { types } from '@babel/core'
import type { MemberPath, Path } from '../babel.ts'
import { spanOf } from '../scripts.ts'
import {
  argumentsOf,
  childrenOf,
  isCall,
  isMember,
  memberNameOf,
  nameOf,
  unwrap,
} from '../syntax.ts'
import { arrayLiteral, mapOf, objectLiteral, pickFrom } from './collections.ts'
import { choiceAt, type Evaluator } from './evaluator.ts'
import { moduleValue } from './modules.ts'
import {
  knownText,
  literalText,
  partsOf,
  stepsAsKey,
  UNDEFINED,
  UNKNOWN,
  withSteps,
  type Literal,
  type Scope,
  type Step,
  type Value,
} from './values.ts'
import { passedTo, variableValue } from './variables.ts'

function stringAt(path: Path, text: string, syntax: Literal['syntax'], quotes = 0): Value {
  const { file, start, end } = spanOf(path)
  return literalText(text, { file, start: start + quotes, end: end - quotes, syntax })
}

const joined = (values: Value[]): Value => ({ kind: 'text', parts: values.flatMap(partsOf) })

function template(ev: Evaluator, path: Path<types.TemplateLiteral>, scope: Scope): Value {
  const expressions = path.get('expressions')
  return joined(
    path.get('quasis').flatMap((quasi, index) => {
      const [text, next] = [quasi.node.value.cooked ?? '', expressions[index]]
      return [
        ...(text ? [stringAt(quasi, text, 'template')] : []),
        ...(next ? [ev.evaluate(next, scope)] : []),
      ]
    }),
  )
}

/** Whether `||` or `??` would return this left operand. Returns undefined if static evaluation cannot decide. */
function holds(value: Value, operator: '||' | '??'): boolean | undefined {
  if (value.kind === 'unknown' || value.kind === 'library') return undefined
  if (value.kind === 'constant')
    return operator === '??' ? typeof value.value === 'boolean' : value.value === true
  const isFalsy = value.kind === 'text' && /^0?$/.test(knownText(value) ?? '')
  return isFalsy && operator === '||' ? undefined : true
}

function logical(ev: Evaluator, path: Path<types.LogicalExpression>, scope: Scope): Value {
  const { operator } = path.node
  // A falsy left side of `&&` renders nothing, so only the right side is evaluated.
  if (operator === '&&') return ev.evaluate(path.get('right'), scope)
  const left = ev.evaluate(path.get('left'), scope)
  const isLeft = holds(left, operator) ?? ev.choose(choiceAt(path, scope), [true, false])
  return isLeft ? left : ev.evaluate(path.get('right'), scope)
}

function member(ev: Evaluator, path: MemberPath, scope: Scope): Value {
  const holder = ev.evaluate(path.get('object') as Path, scope)
  const written = memberNameOf(path)
  if (written !== undefined) return ev.get(holder, written)
  if (holder.kind !== 'object' && holder.kind !== 'array') return UNKNOWN
  const key = ev.evaluate(path.get('property') as Path, scope)
  const name = knownText(key)
  // Indexing by a loop's counter reads each array entry once, so it is not recorded as a possibly shared lookup.
  const isIndex = holder.kind === 'array' && name !== undefined && !partsOf(key)[0]?.literal
  const steps: Step[] = isIndex ? [] : [{ kind: 'lookup', path }]
  if (name !== undefined) return withSteps(ev.get(holder, name), [...stepsAsKey(key), ...steps])
  const id = choiceAt(path, scope)
  const any =
    holder.kind === 'array'
      ? pickFrom(holder, id, null).value
      : ev.get(holder, ev.choose(id, holder.names()))
  return withSteps(any, steps)
}

/** Statically evaluates `new Map(…)` and `new Promise(…)`. A promise evaluates to the value that it resolves to. */
function construction(ev: Evaluator, path: Path<types.NewExpression>, scope: Scope): Value {
  const [executor] = path.get('arguments')
  if (nameOf(path.node.callee) === 'Map' && executor) return mapOf(ev, ev.evaluate(executor, scope))
  if (nameOf(path.node.callee) !== 'Promise' || !executor?.isFunction()) return UNKNOWN
  const [resolve] = executor.node.params
  const uses = executor.scope.getOwnBinding((resolve && nameOf(resolve)) ?? '')?.referencePaths
  return passedTo(ev, ev.choose(choiceAt(path, scope), uses ?? []), scope)?.[0]?.() ?? UNKNOWN
}

function invocation(ev: Evaluator, path: Path, callee: Path, args: Path[], scope: Scope): Value {
  const first = args[0]?.node
  if (callee.isImport())
    return first?.type === 'StringLiteral' ? moduleValue(ev, first.value, path) : UNKNOWN
  const lazyArgs = args.map((it) => () => ev.evaluate(it, scope))
  return ev.invoke(ev.evaluate(callee, scope), lazyArgs, path, scope)
}

/** Statically evaluates an expression to one of its possible values, following the current pass's branch choices. */
export function evaluateExpression(ev: Evaluator, wrapped: Path, scope: Scope): Value {
  const path: Path = unwrap(wrapped)
  const { node } = path
  const child = (key: string): Path => path.get(key) as Path
  const anyOf = (options: Path[]): Value =>
    ev.evaluate(ev.choose(choiceAt(path, scope), options), scope)
  if (isMember(path)) return member(ev, path, scope)
  if (isCall(path)) return invocation(ev, path, child('callee'), argumentsOf(path), scope)
  if (path.isFunction()) return { kind: 'function', path, scope }
  if (path.isJSXElement()) return { kind: 'element', path, scope }
  if (path.isTemplateLiteral()) return template(ev, path, scope)
  if (path.isLogicalExpression()) return logical(ev, path, scope)
  if (path.isObjectExpression()) return objectLiteral(ev, path, scope)
  if (path.isArrayExpression()) return arrayLiteral(ev, path, scope)
  if (path.isNewExpression()) return construction(ev, path, scope)
  // oxlint-disable-next-line typescript/switch-exhaustiveness-check
  switch (node.type) {
    case 'StringLiteral':
      return stringAt(
        path,
        node.value,
        path.parent.type === 'JSXAttribute' ? 'jsx-attribute' : 'string',
        1,
      )
    case 'JSXText':
      return stringAt(path, node.value.replace(/^\s*\n\s*|\s*\n\s*$/g, ''), 'jsx-text')
    case 'NumericLiteral':
      return stringAt(path, String(node.value), 'number')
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
      return invocation(ev, path, child('tag'), [], scope)
    case 'BinaryExpression': {
      if (node.operator !== '+') return UNKNOWN
      const sum = joined([ev.evaluate(child('left'), scope), ev.evaluate(child('right'), scope)])
      // With a numeric operand, `+` may be addition and not concatenation, so the result is unknown.
      return partsOf(sum).some(({ literal }) => literal?.syntax === 'number') ? UNKNOWN : sum
    }
    default:
      return UNKNOWN
  }
}
