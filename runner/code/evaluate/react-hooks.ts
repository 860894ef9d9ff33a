/** Statically evaluates the React hooks that can carry a literal to JSX: `useState`, `useMemo`, `useContext` etc. */
import type { Path } from '../babel.ts'
import { usesOf } from '../find-references.ts'
import { elementOfTag } from '../ast-queries.ts'
import { assignedBindingOf, argumentsPassedTo } from './variables.ts'
import { arrayOf } from './collections.ts'
import { choiceId, MODULE_SCOPE, type Evaluator } from './evaluator.ts'
import { UNDEFINED, UNKNOWN, type LibraryCall, type Value } from './values.ts'

function setterUsesOf(call: Path): Path[] {
  const { parent, scope } = call
  const pattern = parent.type === 'VariableDeclarator' ? parent.id : undefined
  const setter = pattern?.type === 'ArrayPattern' ? pattern.elements[1] : undefined
  return (setter?.type === 'Identifier' && scope.getBinding(setter.name)?.referencePaths) || []
}

/** Evaluates a `useState` value to its initial value or to any value that is passed to its setter. */
function stateValue(ev: Evaluator, { args, path, scope }: LibraryCall): Value {
  const use = ev.choose(choiceId(path, scope), [null, ...setterUsesOf(path)])
  const passed = use ? argumentsPassedTo(ev, use, scope) : args
  const value = passed ? (passed[0]?.() ?? UNDEFINED) : UNKNOWN
  return value.kind === 'function' ? ev.invoke(value, [() => UNKNOWN], path, scope) : value
}

/** Evaluates `useContext` to the `value` prop of any of the context's providers, or to the context's default. */
function contextValue(ev: Evaluator, context: Value, { path, scope }: LibraryCall): Value {
  const [created] =
    context.kind === 'library' && context.name === 'createContext()' ? context.calls : []
  const binding = created && assignedBindingOf(created.path)
  if (!created || !binding) return UNKNOWN
  const providers = usesOf(ev.code, binding).flatMap((use) => {
    const tag = use.parentPath?.isJSXMemberExpression() ? use.parentPath : use
    return elementOfTag(tag) ?? []
  })
  const provider = ev.choose(choiceId(path, scope), [null, ...providers])
  return provider
    ? ev.get(ev.propsOf(provider, MODULE_SCOPE), 'value')
    : (created.args[0]?.() ?? UNDEFINED)
}

/** Statically evaluates a call of a React hook. Returns undefined for React functions that are not modelled. */
export function callReact(ev: Evaluator, name: string, call: LibraryCall): Value | undefined {
  const { args, path, scope } = call
  const first = (): Value => args[0]?.() ?? UNKNOWN
  if (name === 'useState')
    return arrayOf(ev, choiceId(path, scope), [
      { value: () => stateValue(ev, call) },
      { value: () => UNKNOWN },
    ])
  if (name === 'useMemo') return ev.invoke(first(), [], path, scope)
  if (name === 'useCallback' || name === 'useDeferredValue') return first()
  if (name === 'useContext' || name === 'use') return contextValue(ev, first(), call)
  return undefined
}
