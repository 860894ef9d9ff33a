/** Holds a change of the built-in editor to exactly what its gesture asked for. */
import type { ChangeGesture } from '../gesture.ts'
import { compareSights, noiseOf, type Finding } from './compare.ts'
import type { Tree } from './tree.ts'
import type { Visits } from './verdict.ts'

/** A picture's label and the like follow the text that they are made from. */
const DESCRIBING = /^\[(alt|title|aria-label)\]$/

/** Each child with all that is in it, so that two lists of children can be compared. */
const childrenOf = (tree: Tree, parent: number): number[] =>
  tree.childrenOf(parent).map((it) => tree.hashes[it] ?? 0)

function wrongOrder(
  { before, after }: Visits,
  gesture: ChangeGesture,
  root: number,
  parentNow: number | undefined,
): string | undefined {
  const { parent } = before.tree.at(root)
  const expected = childrenOf(before.tree, parent)
  const own = expected.splice(before.tree.childrenOf(parent).indexOf(root), 1)
  if (gesture.kind === 'move') {
    const from = before.tree.childrenOf(parent).indexOf(root)
    expected.splice(from + gesture.to.index - gesture.from.index, 0, ...own)
  }
  const seen = parentNow === undefined ? [] : childrenOf(after.tree, parentNow)
  // A text that changes by itself, such as a clock's, spoils the comparison of contents.
  const isSteady = !before.restless.some(([index]) => before.tree.contains(parent, index))
  if (isSteady ? String(seen) === String(expected) : seen.length === expected.length)
    return undefined
  return gesture.kind === 'move'
    ? 'The elements are not in the order that was asked for.'
    : 'The element is not the one thing that is gone.'
}

/**
 * Why the later page is not the earlier one with the gesture made in it, if it is not. `own` is what
 * the page itself found wrong with the element's text or style.
 */
export function gestureMismatch(
  visits: Visits,
  gesture: ChangeGesture,
  own: string | null,
): string | undefined {
  const { before, after, again } = visits
  const [root] = before.targets
  if (root === null || root === undefined) return undefined
  const { findings, matching } = compareSights(before, after)
  const { parent } = before.tree.at(root)
  const isAboutOrder = gesture.kind === 'move' || gesture.kind === 'remove'
  if (gesture.all && gesture.kind === 'remove') return undefined
  const wrong = isAboutOrder ? wrongOrder(visits, gesture, root, matching.get(parent)) : own
  if (wrong ?? gesture.all) return wrong ?? undefined
  const isNoise = noiseOf(before, after, again)
  // Which child is first or last decides the siblings' margins and borders.
  const isExpected = ({ index, what }: Finding): boolean =>
    before.tree.contains(isAboutOrder ? parent : root, index) ||
    (gesture.kind === 'retext' && DESCRIBING.test(what))
  const other = findings.find((it) => !isExpected(it) && !isNoise(it))
  return other && `It also changed the ${other.what} of ${other.label}.`
}
