/** Detects whether a piece of JSX is rendered in several places, so that editing it would change other elements. */
import type { Sharing } from '../../model/annotations/origins.ts'
import type { Chain } from '../../model/annotations/rendering.ts'
import type { Binding, Node, Path } from '../code/babel.ts'
import type { Codebase } from '../code/codebase.ts'
import { assignedBindingOf } from '../code/evaluate/variables.ts'
import { usesOf, usesOfExport } from '../code/find-references.ts'
import { sourceTextOf, scriptOf } from '../code/parsed-scripts.ts'
import {
  isCall,
  LOOP_METHOD,
  methodOfCallback,
  nameOf,
  withWrappers,
  elementOfTag,
} from '../code/ast-queries.ts'
import { requireSite, type TargetContext } from './target-context.ts'

const MAX_PLACES = 20

type NamedUses = { name: string; uses: Path[] }

export function createSharing(code: Codebase, reason: string, uses: Path[] = []): Sharing {
  const places = uses.slice(0, MAX_PLACES).map((it) => code.placeOf(it))
  return { reason, places, selectors: [], frames: 0 }
}

export const usedInPlaces = (code: Codebase, { name, uses }: NamedUses): Sharing =>
  createSharing(code, `${name} is used in ${uses.length} places`, uses)

/** Describes other uses by where the first one is, as in `<claim> at src/App.tsx:12`. Null if there are none. */
export const alsoUsedAt = (code: Codebase, claim: string, uses: Path[]): Sharing | null =>
  uses[0] ? createSharing(code, `${claim} at ${code.formatLine(uses[0])}`, uses) : null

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

/** Returns the name and uses of the module-level component or default export that an expression is assigned to. */
function topLevelUsesOf(
  code: Codebase,
  expression: Path,
  visited: Set<Binding>,
): NamedUses | undefined {
  const outer = wrapperAround(expression)
  const { parentPath: parent } = outer
  if (!parent || parent.getFunctionParent()) return undefined
  if (parent.isExportDefaultDeclaration()) {
    const { file } = scriptOf(parent)
    const uses = usesOfExport(code, file, 'default')
    return { name: file, uses: expandWrapperUses(code, uses, visited) }
  }
  const binding =
    parent.isVariableDeclarator() && parent.scope.getBinding(nameOf(parent.node.id) ?? '')
  return binding && /^[A-Z]/.test(binding.identifier.name)
    ? usesOfComponent(code, binding, visited)
    : undefined
}

function expandWrapperUses(code: Codebase, uses: Path[], visited: Set<Binding>): Path[] {
  return uses.flatMap((use) => topLevelUsesOf(code, use, visited)?.uses ?? use)
}

/** Returns a component's name and uses. A use in a wrapper such as `memo(Card)` is replaced by the wrapper's uses. */
export function usesOfComponent(
  code: Codebase,
  binding: Binding,
  visited: Set<Binding> = new Set(),
): NamedUses {
  const { name } = binding.identifier
  if (visited.has(binding)) return { name, uses: [] }
  const isDependency = ({ parentPath: list }: Path): boolean =>
    Boolean(list?.isArrayExpression() && list.key === 1 && isCall(list.parentPath))
  const uses = usesOf(code, binding).filter((it) => !isDependency(it))
  return { name, uses: expandWrapperUses(code, uses, new Set([...visited, binding])) }
}

export function usesOfFunction(code: Codebase, fn: Path): NamedUses | undefined {
  const binding = assignedBindingOf(fn)
  return binding ? usesOfComponent(code, binding) : topLevelUsesOf(code, fn, new Set())
}

const isLoopCallback = (path: Path): boolean =>
  LOOP_METHOD.test(methodOfCallback(path)?.name ?? '') ||
  (path.key === 1 && sourceTextOf(path.parentPath ?? path).startsWith('Array.from('))

/** Whether a component is used as a route's element. A page or layout on several routes does not count as shared. */
function isRoute(use: Path): boolean {
  const { parentPath: container } = withWrappers(elementOfTag(use) ?? use)
  if (container?.isJSXAttribute()) return sourceTextOf(container.parentPath).startsWith('<Route')
  const isPage =
    container?.isObjectProperty() &&
    /^(element|[cC]omponent)$/.test(nameOf(container.node.key) ?? '')
  return Boolean(isPage && /route/i.test(scriptOf(use).text))
}

/**
 * Detects whether code runs for several elements, by walking out through each enclosing function and its single use
 * until a loop or several uses are found. `ignoredLoops` are those in which only one list entry is edited.
 */
export function codeSharing(
  code: Codebase,
  from: Path,
  ignoredLoops: (Node | null)[] = [],
): Sharing | null {
  const visited = new Set<Node>()
  for (let path: Path | null = from; path && !visited.has(path.node);) {
    visited.add(path.node)
    if ((path.isLoop() || isLoopCallback(path)) && !ignoredLoops.includes(path.node)) {
      const place = code.formatLine(path)
      return createSharing(code, `It is repeated for each entry of the list at ${place}`)
    }
    const named: NamedUses | undefined = path.isFunction() ? usesOfFunction(code, path) : undefined
    const inJsx: Path[] = named?.uses.filter((it) => !isRoute(it)) ?? []
    if (named && inJsx.length > 1) return usedInPlaces(code, named)
    path = inJsx[0] ?? named?.uses[0] ?? path.parentPath
  }
  return null
}

/** Describes what else changes with the JSX at index `frame` in a target's chain of owners. Null if nothing does. */
export function frameSharing(
  context: TargetContext,
  chain: Chain,
  frame: number,
  ignoredLoops: (Node | null)[] = [],
): Sharing | null {
  const { instances = 1 } = chain.frames[frame] ?? {}
  const onPage =
    instances > 1 && ignoredLoops.length === 0
      ? createSharing(context.code, `Its JSX is on this page ${instances} times`)
      : null
  const sharing =
    codeSharing(context.code, requireSite(context, chain, frame), ignoredLoops) ?? onPage
  return sharing && { ...sharing, frames: ignoredLoops.length === 0 ? frame + 1 : 0 }
}
