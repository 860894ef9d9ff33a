/** Statically evaluates function calls, method calls and property reads. */
import type { FunctionPath, Path } from '../babel.ts'
import { isCall, isMember, memberNameOf, nameOf } from '../ast-queries.ts'
import { callClassLibrary } from './class-name-libraries.ts'
import { callArrayMethod, callObjectFunction } from './collections.ts'
import { choiceId, type Evaluator } from './evaluator.ts'
import { callReact } from './react-hooks.ts'
import { callI18next, callTranslation } from './translations.ts'
import {
  inheritTrace,
  UNDEFINED,
  UNKNOWN,
  type LibraryCall,
  type Value,
  type ValueOf,
} from './values.ts'

function returnExpressionsOf(fn: FunctionPath): Path[] {
  const body = fn.get('body') as Path
  if (!body.isBlockStatement()) return [body]
  const returned: Path[] = []
  body.traverse({
    Function: (inner) => inner.skip(),
    ReturnStatement(it) {
      if (it.node.argument) returned.push(it.get('argument') as Path)
    },
  })
  return returned
}

const returns = new WeakMap<object, Path[]>()

function callFunction(ev: Evaluator, callee: ValueOf<'function'>, call: LibraryCall): Value {
  const { path: fn, scope: outer } = callee
  const id = choiceId(call.path, call.scope)
  const scope = { frame: outer.frame, id, call: { fn: fn.node, args: call.args, outer } }
  const returned = returns.get(fn.node) ?? returnExpressionsOf(fn)
  returns.set(fn.node, returned)
  return returned.length > 0
    ? ev.evaluate(ev.choose(choiceId(fn, scope), returned), scope)
    : UNDEFINED
}

function callGlobal(ev: Evaluator, name: string, call: LibraryCall): Value {
  if (name.startsWith('Object.')) return callObjectFunction(ev, name.slice('Object.'.length), call)
  const returnsArgument = /^(Promise\.resolve|String|structuredClone)$/.test(name)
  return (returnsArgument && call.args[0]?.()) || UNKNOWN
}

function callLibrary(ev: Evaluator, callee: ValueOf<'library'>, call: LibraryCall): Value {
  const { module, name } = callee
  if (module === 'globalThis') return callGlobal(ev, name, call)
  const modelled =
    (module === 'react' ? callReact(ev, name, call) : undefined) ??
    callTranslation(ev, callee, call) ??
    callClassLibrary(ev, callee, call)
  return modelled ?? { ...callee, name: `${name}()`, calls: [...callee.calls, call] }
}

function calleeNameOf(call: Path): string | undefined {
  if (!isCall(call)) return undefined
  const callee = call.get('callee') as Path
  return isMember(callee) ? memberNameOf(callee) : nameOf(callee.node)
}

export function callValue(ev: Evaluator, callee: Value, call: LibraryCall): Value {
  if (callee.kind === 'function') return callFunction(ev, callee, call)
  if (callee.kind === 'builtin') return callee.call(call)
  if (callee.kind === 'library') return callLibrary(ev, callee, call)
  // Assume that an untraceable function `t`, such as the prop from `withTranslation`, is i18next's. The guess only
  // counts if the translation that it finds equals the text on the page.
  return calleeNameOf(call.path) === 't' ? callI18next(ev, call) : UNKNOWN
}

/** Returns the evaluator's model of a built-in method. Promises evaluate to their result, so any value has `then`. */
function methodOf(ev: Evaluator, receiver: Value, name: string): Value | undefined {
  const builtin = (call: (call: LibraryCall) => Value): Value => ({ kind: 'builtin', call })
  if (name === 'then')
    return builtin(({ args, path, scope }) =>
      ev.invoke(args[0]?.() ?? UNKNOWN, [() => receiver], path, scope),
    )
  if (name === 'catch' || name === 'finally') return builtin(() => receiver)
  if (receiver.kind === 'text' && /^(trim|toString)$/.test(name)) return builtin(() => receiver)
  return receiver.kind === 'array' && /^\D/.test(name) && name !== 'length'
    ? builtin((call) => callArrayMethod(ev, receiver, name, call))
    : undefined
}

export function readProperty(ev: Evaluator, receiver: Value, name: string): Value {
  const method = methodOf(ev, receiver, name)
  if (method) return method
  if (receiver.kind === 'constant') return UNDEFINED
  if (receiver.kind === 'object') return inheritTrace(receiver, name, receiver.get(name))
  if (receiver.kind === 'library')
    return { ...receiver, name: [receiver.name, name].filter(Boolean).join('.') }
  if (receiver.kind !== 'array' || name === 'length') return UNKNOWN
  const entry = receiver.at?.(Number(name)) ?? receiver.pick(`entry ${name}`, null).value
  return inheritTrace(receiver, name, entry)
}
