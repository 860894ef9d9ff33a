import type { JsxPath } from '../babel.ts'
import { tagOf } from '../ast-queries.ts'
import type { Evaluator } from './evaluator.ts'
import type { Scope, Value } from './values.ts'

const MAX_WRAPPERS = 8

/** Returns a component followed by the components that it wraps: `styled(memo(Card))` yields three values. */
function unwrapComponent(ev: Evaluator, component: Value, depth = 0): Value[] {
  if (component.kind !== 'library' || depth === MAX_WRAPPERS) return [component]
  const { module, name, calls } = component
  // The wrapped component is an argument of the first call in `styled(Card)()`, of the last in `connect()(Card)`.
  const call = /styled|@emotion/.test(module + name) ? calls[0] : calls.at(-1)
  let inner = call?.args[0]?.()
  if (call && inner && module === 'react' && name === 'lazy()')
    inner = ev.get(ev.invoke(inner, [], call.path, call.scope), 'default')
  const isComponent = inner?.kind === 'function' || inner?.kind === 'library'
  const isStyles =
    /styled|@emotion/.test(module) && !name.startsWith('()') && !name.startsWith('styled(')
  if (!inner || !isComponent || isStyles) return [component]
  return [component, ...unwrapComponent(ev, inner, depth + 1)]
}

export const unwrapTag = (ev: Evaluator, element: JsxPath, scope: Scope): Value[] =>
  unwrapComponent(ev, ev.evaluate(tagOf(element), scope))
