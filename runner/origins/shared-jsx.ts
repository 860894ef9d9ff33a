/** Detects whether a piece of JSX is rendered in several places, so that editing it would change other elements. */
import type { Sharing } from '../../model/origins.ts'
import type { Chain } from '../../model/rendering.ts'
import type { Binding, Node, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { bindingOfFunction } from '../code/evaluate/variables.ts'
import { usesOf, usesOfExport } from '../code/references.ts'
import { sourceTextOf, scriptOf, spanOf } from '../code/scripts.ts'
import { isCall, ITERATING, methodTaking, nameOf, withWrappers } from '../code/syntax.ts'
import { siteAt, type Subject } from './subject.ts'

const MAX_PLACES = 20

export function sharingOf(
  code: Codebase,
  reason: string,
  uses: Path[],
  selectors: string[] = [],
): Sharing {
  const places = uses.slice(0, MAX_PLACES).map((it) => code.placeOf(spanOf(it)))
  return { reason, places, selectors, frames: 0 }
}

/** Widens a component expression to include its wrappers, as in `styled(memo(Card))` or `lazy(() => import(…))`. */
function wrapperAround(path: Path): Path {
  const own = withWrappers(path)
  const { parentPath: parent, key } = own
  if (!parent) return own
  const isWrapped =
    isCall(parent) ||
    parent.isTaggedTemplateExpression() ||
    key === 'object' ||
    (parent.isArrowFunctionExpression() && isCall(own) && sourceTextOf(own).startsWith('import('))
  return isWrapped ? wrapperAround(parent) : own
}

type Named = { name: string; uses: Path[] }

/** Returns the name and uses of the module-level component or default export that an expression is assigned to. */
function namedAtTop(code: Codebase, expression: Path, seen: Set<Binding>): Named | undefined {
  const outer = wrapperAround(expression)
  const { parentPath: parent } = outer
  if (!parent || parent.getFunctionParent()) return undefined
  if (parent.isExportDefaultDeclaration()) {
    const { file } = scriptOf(parent)
    return { name: file, uses: unwrapped(code, usesOfExport(code, file, 'default'), seen) }
  }
  const binding =
    parent.isVariableDeclarator() && parent.scope.getBinding(nameOf(parent.node.id) ?? '')
  return binding && /^[A-Z]/.test(binding.identifier.name)
    ? namedBy(code, binding, seen)
    : undefined
}

function unwrapped(code: Codebase, uses: Path[], seen: Set<Binding>): Path[] {
  return uses.flatMap((use) => namedAtTop(code, use, seen)?.uses ?? use)
}

/** Returns a component's name and uses. A use in a wrapper such as `memo(Card)` is replaced by the wrapper's uses. */
export function namedBy(code: Codebase, binding: Binding, seen: Set<Binding> = new Set()): Named {
  const { name } = binding.identifier
  if (seen.has(binding)) return { name, uses: [] }
  const isDependency = ({ parentPath: list }: Path): boolean =>
    Boolean(list?.isArrayExpression() && list.key === 1 && isCall(list.parentPath))
  const uses = usesOf(code, binding).filter((it) => !isDependency(it))
  return { name, uses: unwrapped(code, uses, new Set([...seen, binding])) }
}

export function usesOfFunction(code: Codebase, fn: Path): Named | undefined {
  const binding = bindingOfFunction(fn)
  return binding ? namedBy(code, binding) : namedAtTop(code, fn, new Set())
}

const isLoopCallback = (path: Path): boolean =>
  ITERATING.test(methodTaking(path)?.name ?? '') ||
  (path.key === 1 && sourceTextOf(path.parentPath ?? path).startsWith('Array.from('))

/** Whether a component is used as a route's element. A page or layout on several routes does not count as shared. */
function isRoute(use: Path): boolean {
  const { parentPath: parent } = use
  const { parentPath: holder } = withWrappers(
    parent?.isJSXOpeningElement() ? parent.parentPath : use,
  )
  if (holder?.isJSXAttribute()) return sourceTextOf(holder.parentPath).startsWith('<Route')
  const isPage =
    holder?.isObjectProperty() && /^(element|[cC]omponent)$/.test(nameOf(holder.node.key) ?? '')
  return Boolean(isPage && /route/i.test(scriptOf(use).text))
}

/**
 * Detects whether code runs for several elements, by walking out through each enclosing function and its single use
 * until a loop or several uses are found. `ignoredLoops` do not count, because only one entry of theirs is edited.
 */
export function codeSharing(
  code: Codebase,
  from: Path,
  taken: (Node | null)[] = [],
): Sharing | null {
  const seen = new Set<Node>()
  for (let path: Path | null = from; path && !seen.has(path.node);) {
    seen.add(path.node)
    if ((path.isLoop() || isLoopCallback(path)) && !taken.includes(path.node))
      return sharingOf(
        code,
        `It is repeated for each entry of the list at ${code.lineOf(spanOf(path))}`,
        [],
      )
    const named: Named | undefined = path.isFunction() ? usesOfFunction(code, path) : undefined
    const inJsx: Path[] = named?.uses.filter((it) => !isRoute(it)) ?? []
    if (named && inJsx.length > 1)
      return sharingOf(code, `${named.name} is used in ${named.uses.length} places`, named.uses)
    path = inJsx[0] ?? named?.uses[0] ?? path.parentPath
  }
  return null
}

/** Describes what else an edit to the JSX at index `frame` of an owner chain would change. Null if nothing else. */
export function frameSharing(
  subject: Subject,
  chain: Chain,
  frame: number,
  taken: (Node | null)[] = [],
): Sharing | null {
  const { instances = 1 } = chain.frames[frame] ?? {}
  const onPage =
    instances > 1 && taken.length === 0
      ? sharingOf(subject.code, `Its JSX is on this page ${instances} times`, [])
      : null
  const sharing = codeSharing(subject.code, siteAt(subject, chain, frame), taken) ?? onPage
  return sharing && { ...sharing, frames: taken.length === 0 ? frame + 1 : 0 }
}
