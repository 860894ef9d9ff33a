/** Finds the code to remove or move for a rendered element: a JSX child, or an entry of an array literal. */
import type { Sharing } from '../../model/annotations/origins.ts'
import type { Chain } from '../../model/annotations/rendering.ts'
import type { Path } from '../code/babel.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import { frameScope } from '../code/evaluate/evaluator.ts'
import {
  ANY_ENTRY,
  entryStepsIn,
  outermostFrameOf,
  stepsOf,
  UNKNOWN,
  type EntryStep,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { argumentsPassedTo } from '../code/evaluate/variables.ts'
import { usesOf } from '../code/find-references.ts'
import {
  childrenOf,
  isMember,
  memberNameOf,
  methodOfCallback,
  nameOf,
  withWrappers,
} from '../code/ast-queries.ts'
import { throwUnsure } from '../code/unsure-error.ts'
import { countKeyMatches, isKeyedByEntry } from '../origins/react-keys.ts'
import { frameSharing, alsoUsedAt } from '../origins/shared-jsx.ts'
import { requireSite, type TargetContext } from '../origins/target-context.ts'

export type ListItem = { frame: number } & (
  | /** A JSX child. `path` is the code to remove: the whole `child`, or one branch of a `?:` inside it. */
    { kind: 'jsx'; path: Path; child: Path; element: Path }
  | { kind: 'entry'; entry: EntryStep; steps: TraceStep[]; isKeyedByEntry: boolean }
)

const isJsx = (path: Path | null): boolean => Boolean(path?.isJSXElement() || path?.isJSXFragment())

/** Widens an expression to include the `&&` guards around it, and with `throughBranches` any `?:` as well. */
function withCondition(inner: Path, throughBranches: boolean): Path {
  const path = withWrappers(inner)
  const { parentPath: parent, key } = path
  const isGuarded = parent?.isLogicalExpression({ operator: '&&' }) && key === 'right'
  const isBranch = throughBranches && parent?.isConditionalExpression() && key !== 'test'
  return parent && (isGuarded || isBranch) ? withCondition(parent, throughBranches) : path
}

/** Returns the function that returns this JSX, possibly under a condition, or null if the JSX is not returned. */
function functionReturning(inner: Path): Path | null {
  const { parentPath: parent, key } = withCondition(inner, true)
  if (parent?.isReturnStatement()) return parent.getFunctionParent()
  return key === 'body' ? parent : null
}

/** Identifies the array entry that a `map` callback rendered this element from, by comparing React keys. */
function findArrayEntry(
  context: TargetContext,
  chain: Chain,
  frame: number,
  callback: Path,
): ListItem {
  const { code, sitesOf } = context
  const [, index] = callback.isFunction() ? callback.node.params : []
  const indexUses = index && callback.scope.getOwnBinding(nameOf(index) ?? '')?.referencePaths
  if (indexUses?.some(({ key }) => key === 'property'))
    throwUnsure(`The list at ${code.formatLine(callback)} is paired with another by position.`)
  const found = evaluateAll(code, sitesOf(chain), (ev) => {
    const steps = stepsOf(argumentsPassedTo(ev, callback, frameScope(frame))?.[0]?.() ?? UNKNOWN)
    const entry = entryStepsIn(steps).find(({ loop }) => loop === callback.node)
    const isRight =
      entry &&
      countKeyMatches(ev, chain, frame) &&
      countKeyMatches(ev, chain, outermostFrameOf(steps)) !== null
    return entry && isRight && entry.entries.length > 0
      ? { entry, steps, isKeyedByEntry: isKeyedByEntry(ev, frame) }
      : undefined
  })
  const distinct = new Map(
    found.map((it) => [JSON.stringify(it.entry.entries[it.entry.index]), it]),
  )
  const [only] = distinct.values()
  if (only && distinct.size === 1) return { kind: 'entry', frame, ...only }
  return throwUnsure(
    `The list at ${code.formatLine(callback)} is not a literal array, or its keys do not tell which entry this is.`,
  )
}

export function findListItem(context: TargetContext, chain: Chain): ListItem {
  for (const [frame, { isRoot, wrappers }] of chain.frames.entries()) {
    if (!isRoot) break
    let element: Path = requireSite(context, chain, frame)
    // A wrapper around only this element, such as a tooltip or a menu trigger, is moved or removed with it.
    for (let left = wrappers; isJsx(element.parentPath);) {
      const parent = element.parentPath as Path
      if (childrenOf(parent).length > 1 || (parent.isJSXElement() && (left -= 1) < 0)) break
      element = parent
    }
    const child = withCondition(element, true)
    if (isJsx(child.parentPath))
      return { kind: 'jsx', frame, element, child, path: withCondition(element, false) }
    const fn = functionReturning(element)
    if (fn && methodOfCallback(fn)?.name === 'map') return findArrayEntry(context, chain, frame, fn)
    if (!fn) break
  }
  return throwUnsure('It is neither a child of other JSX nor an entry of a list.')
}

export function listItemSharing(
  context: TargetContext,
  chain: Chain,
  item: ListItem,
): Sharing | null {
  if (item.kind === 'jsx') return frameSharing(context, chain, item.frame)
  const { code } = context
  const { steps } = item
  const ignoredLoops = entryStepsIn(steps).map(({ loop }) => loop)
  const variables = steps.filter((step) => step.kind === 'variable')
  const others = variables
    // Skip variables that hold just one list entry (no `fields`): only other uses of the whole list are affected.
    .filter(({ fields }) => fields.length > 0)
    .flatMap(({ binding, fields: [field] }) =>
      usesOf(code, binding).filter(({ node, parentPath: parent }) => {
        const read = isMember(parent) ? memberNameOf(parent) : undefined
        const isOtherField =
          read === 'length' || (read !== undefined && field !== ANY_ENTRY && read !== field)
        return !isOtherField && !variables.some(({ reference }) => reference.node === node)
      }),
    )
  return (
    frameSharing(context, chain, Math.max(item.frame, outermostFrameOf(steps)), ignoredLoops) ??
    alsoUsedAt(code, 'Its list is also used', others)
  )
}
