import type { Box, Gesture, Slot } from '../../model/annotations/gesture.ts'
import { formatPosition } from '../../model/format-position.ts'
import { inspectTagged } from '../capture/inspect-element.ts'
import { childrenOf, styleOf } from '../page/iframes.ts'
import { centreOf, contains, isRendered, pageBoxOf, rectOf, type Point } from '../page/geometry.ts'
import { ancestry } from '../page/dom-tree.ts'
import { elementAt } from './hit-test.ts'

/** Where a dragged element would land, and how far each affected element would shift as a result. */
export type Drop = { parent: Element; index: number; box: Box; shifts: Map<Element, Point> }

const itemsOf = (parent: Element): Element[] => childrenOf(parent).filter(isRendered)
const between = (from: Point, to: Point): Point => ({ x: to.x - from.x, y: to.y - from.y })

function isRow(parent: Element): boolean {
  const [first, second] = itemsOf(parent).slice(0, 2).map(rectOf)
  if (first && second) return second.y < first.y + first.height / 2
  const { display, flexDirection } = styleOf(parent)
  return display.includes('flex') && flexDirection.startsWith('row')
}

/** Returns the distance that an element takes up in its parent's row or column: its size plus the gap. */
function strideOf(element: Element, parent: Element): Point {
  const { width, height } = rectOf(element)
  const [first, second] = itemsOf(parent).slice(0, 2).map(rectOf)
  const gap = (axis: 'x' | 'y', size: 'width' | 'height'): number =>
    first && second ? second[axis] - first[axis] - first[size] : 0
  return isRow(parent)
    ? { x: width + gap('x', 'width'), y: 0 }
    : { x: 0, y: height + gap('y', 'height') }
}

function reorder(element: Element, parent: Element, over: Element): Drop {
  const items = itemsOf(parent)
  const [from, to] = [items.indexOf(element), items.indexOf(over)]
  const [own, theirs] = [rectOf(element), rectOf(over)]
  const direction = Math.sign(to - from)
  const shifts = new Map<Element, Point>()
  const stride = strideOf(element, parent)
  const isStraight = stride.x === 0 || Math.abs(theirs.y - own.y) < own.height / 2
  const straightShift = { x: -direction * stride.x, y: -direction * stride.y }
  for (let index = from + direction; index !== to + direction; index += direction) {
    const [item, previous] = [items[index], items[index - direction]]
    if (!item || !previous) continue
    // In a grid that wraps, each item moves into its neighbour's cell.
    shifts.set(item, isStraight ? straightShift : between(rectOf(item), rectOf(previous)))
  }
  const slack =
    direction > 0 && isStraight
      ? { x: stride.x && theirs.width - own.width, y: stride.y && theirs.height - own.height }
      : { x: 0, y: 0 }
  const box = { ...own, x: theirs.x + slack.x, y: theirs.y + slack.y }
  return { parent, index: childrenOf(parent).indexOf(over), box, shifts }
}

function insert(element: Element, parent: Element, point: Point): Drop {
  const axis = isRow(parent) ? 'x' : 'y'
  const items = itemsOf(parent).filter((item) => item !== element)
  const next = items.findIndex((item) => centreOf(rectOf(item))[axis] > point[axis])
  const [follower, last] = [items[next], items.at(-1)]
  const { x, y } = rectOf(follower ?? last ?? parent)
  const step = !follower && last ? strideOf(last, parent) : { x: 0, y: 0 }
  const stride = strideOf(element, parent)
  return {
    parent,
    index: follower ? childrenOf(parent).indexOf(follower) : childrenOf(parent).length,
    box: { ...rectOf(element), x: x + step.x, y: y + step.y },
    shifts: new Map(follower ? items.slice(next).map((item) => [item, stride]) : []),
  }
}

/** Finds where to drop an element: in a container like its old one, else one with like children, else the nearest. */
function containerAt(hit: Element, element: Element, originalParent: Element): Element {
  const ancestors = ancestry(hit).filter((it) => !it.contains(originalParent))
  const isLikeOriginalParent = (it: Element): boolean =>
    it.localName === originalParent.localName && it.className === originalParent.className
  const hasSimilarChild = (it: Element): boolean =>
    childrenOf(it).some(({ localName }) => localName === element.localName)
  const isContainer = (it: Element): boolean =>
    it.childElementCount > 0 || (!it.textContent && /^(div|ul|ol|section)$/.test(it.localName))
  return (
    ancestors.find(isLikeOriginalParent) ??
    ancestors.find(hasSimilarChild) ??
    ancestry(hit).find(isContainer) ??
    originalParent
  )
}

function computeDrop(element: Element, from: Point, to: Point, shiftOnly: boolean): Drop {
  const originalParent = ancestry(element)[1] ?? element
  const own = rectOf(element)
  const hit = shiftOnly || contains(own, to) ? null : elementAt(element.ownerDocument, to)
  const sibling = hit && ancestry(hit).find((it) => ancestry(it)[1] === originalParent)
  if (sibling && sibling !== element) return reorder(element, originalParent, sibling)
  if (hit && !sibling && !hit.contains(originalParent))
    return insert(element, containerAt(hit, element, originalParent), to)
  const by = between(from, to)
  const index = childrenOf(originalParent).indexOf(element)
  const box = { ...own, x: own.x + by.x, y: own.y + by.y }
  return { parent: originalParent, index, box, shifts: new Map() }
}

/** Computes a drag's result: a reorder over a sibling, a move over another container, and otherwise a pixel offset. */
export function dropAt(element: Element, from: Point, to: Point, shiftOnly: boolean): Drop {
  const drop = computeDrop(element, from, to, shiftOnly)
  drop.shifts.set(element, between(rectOf(element), drop.box))
  return drop
}

function slotOf(parent: Element, index: number, box: Box): Slot {
  const { element, source } = inspectTagged(parent)
  return {
    parent: { selector: element.selector, source: source && formatPosition(source) },
    index,
    rect: pageBoxOf(parent, box),
  }
}

export function moveGesture(element: Element, { parent, index, box }: Drop): Gesture {
  const originalParent = ancestry(element)[1] ?? element
  return {
    kind: 'move',
    from: slotOf(originalParent, childrenOf(originalParent).indexOf(element), rectOf(element)),
    to: slotOf(parent, index, box),
  }
}

/** Previews a drop with zero-length animations, which change no node or attribute that React manages. */
export function previewDrop({ shifts }: Drop): () => void {
  const animations = [...shifts].map(([element, { x, y }]) =>
    element.animate([{ translate: `${x}px ${y}px` }], { duration: 0, fill: 'forwards' }),
  )
  return () => animations.forEach((animation) => animation.cancel())
}
