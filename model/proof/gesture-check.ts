/** Verifies that a change by the built-in editor did exactly what the user's gesture asked for. */
import type { ChangeGesture } from '../annotations/gesture.ts'
import { compareCaptures, createNoiseTest, type Finding } from './compare-pages.ts'
import type { Tree } from './tree.ts'
import type { Visits } from './verdict.ts'

/** Attributes that are often derived from an element's text, and so may change along with it. */
const LABEL_ATTRIBUTE = /^\[(alt|title|aria-label)\]$/

/** Returns a content hash for each child of an element, so that two lists of children can be compared. */
const childHashes = (tree: Tree, parent: number): number[] =>
  tree.childrenOf(parent).map((it) => tree.hashes[it] ?? 0)

function checkChildOrder(
  { before, after }: Visits,
  gesture: ChangeGesture,
  root: number,
  parentNow: number | undefined,
): string | undefined {
  const { parent } = before.tree.at(root)
  const expected = childHashes(before.tree, parent)
  const place = before.tree.childrenOf(parent).indexOf(root)
  const own = expected.splice(place, 1)
  if (gesture.kind === 'move')
    expected.splice(place + gesture.to.index - gesture.from.index, 0, ...own)
  const actual = parentNow === undefined ? [] : childHashes(after.tree, parentNow)
  // If text changes by itself (a clock, say), content hashes are unreliable, so only the child count is compared.
  const isSteady = !before.unstable.some(([index]) => before.tree.contains(parent, index))
  if (isSteady ? String(actual) === String(expected) : actual.length === expected.length)
    return undefined
  return gesture.kind === 'move'
    ? 'The elements are not in the order that was asked for.'
    : 'The element is not the one thing that is gone.'
}

/**
 * Returns why the page after the change does not match the gesture, or undefined if it matches. `pageProblem` is the
 * problem, if any, that the in-page check found with the element's text or style.
 */
export function gestureMismatch(
  visits: Visits,
  gesture: ChangeGesture,
  pageProblem: string | null,
): string | undefined {
  const { before, after, again } = visits
  const [root] = before.targets
  if (root === null || root === undefined) return undefined
  const { findings, matching } = compareCaptures(before, after)
  const { parent } = before.tree.at(root)
  const isAboutOrder = gesture.kind === 'move' || gesture.kind === 'remove'
  if (gesture.all && gesture.kind === 'remove') return undefined
  const wrong = isAboutOrder
    ? checkChildOrder(visits, gesture, root, matching.get(parent))
    : pageProblem
  if (wrong ?? gesture.all) return wrong ?? undefined
  const isNoise = createNoiseTest(before, after, again)
  // A move or removal may also change siblings, because margins and borders often depend on being first or last.
  const isExpected = ({ index, what }: Finding): boolean =>
    before.tree.contains(isAboutOrder ? parent : root, index) ||
    (gesture.kind === 'retext' && LABEL_ATTRIBUTE.test(what))
  const other = findings.find((it) => !isExpected(it) && !isNoise(it))
  return other && `It also changed the ${other.what} of ${other.label}.`
}
