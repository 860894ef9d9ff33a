import { childrenOf, documentIn, frameOf, OVERLAY_TAG, styleOf } from '../page/iframes.ts'
import { contains, isRendered, rectOf, type Point } from '../page/geometry.ts'
import { ancestry, hasOwnText } from '../page/dom-tree.ts'

/** The hit test skips elements with more children than this, because checking them would drop a frame. */
const MAX_CHILDREN = 300

const ignoresPointer = (element: Element): boolean =>
  element.closest('[inert]') !== null || styleOf(element).pointerEvents === 'none'

/** Whether an element draws anything itself. Rules out the empty page-wide containers of toasts and tooltips. */
function drawsContent(element: Element): boolean {
  const { backgroundColor, backgroundImage, borderTopWidth } = styleOf(element)
  return (
    /^(img|svg|canvas|video|input|iframe|button|select|textarea)$/.test(element.localName) ||
    hasOwnText(element) ||
    backgroundColor !== 'rgba(0, 0, 0, 0)' ||
    backgroundImage !== 'none' ||
    borderTopWidth !== '0px'
  )
}

/** Finds a descendant at a point that the browser's hit test skips for being inert or `pointer-events: none`. */
function findSkippedElement(
  parent: Element,
  point: Point,
  accepts: (child: Element) => boolean = () => true,
): Element | undefined {
  if (parent.childElementCount > MAX_CHILDREN || parent.localName === 'svg') return undefined
  for (const child of childrenOf(parent).toReversed()) {
    const box = rectOf(child)
    const mayContain =
      contains(box, point) || (box.width * box.height === 0 && child.childElementCount > 0)
    if (!mayContain || !accepts(child) || !ignoresPointer(child)) continue
    const isVisible =
      child.checkVisibility({ opacityProperty: true, visibilityProperty: true }) &&
      contains(box, point)
    const found =
      findSkippedElement(child, point) ?? (isVisible && drawsContent(child) ? child : undefined)
    if (found) return found
  }
  return undefined
}

function hitAt(root: Document | ShadowRoot, point: Point): Element | undefined {
  const hit = root
    .elementsFromPoint(point.x, point.y)
    .find(({ localName }) => localName !== OVERLAY_TAG)
  const isHost = hit?.shadowRoot && hit.getRootNode() === root
  return (isHost && hit.shadowRoot && hitAt(hit.shadowRoot, point)) || hit
}

/** Returns the innermost element at a point, also in open shadow roots. Pass `known` to skip the slow native lookup. */
export function elementAt(doc: Document, point: Point, known?: Element): Element | null {
  const hit = known ?? hitAt(doc, point)
  if (!hit) return null
  const floatsAbove = (sibling: Element): boolean =>
    /absolute|fixed/.test(styleOf(sibling).position)
  return (
    findSkippedElement(hit, point) ??
    (hit.parentElement && findSkippedElement(hit.parentElement, point, floatsAbove)) ??
    hit
  )
}

function parentOf(element: Element): Element | null {
  if (element.localName === 'body') return frameOf(element.ownerDocument)
  return ancestry(element)[1] ?? null
}

/** Returns an element's rendered children, descending into those with `display: contents` and into iframes. */
function visibleChildren(element: Element): Element[] {
  const body = documentIn(element)?.body
  if (body) return [body]
  return childrenOf(element).flatMap((child) =>
    isRendered(child) ? child : visibleChildren(child),
  )
}

/** Returns the element that an arrow key leads to: up the parent, down the first child, left and right the siblings. */
export function neighbourOf(element: Element, key: string): Element | null {
  let parent = parentOf(element)
  while (parent && !isRendered(parent)) parent = parentOf(parent)
  if (key === 'ArrowUp') return parent
  if (key === 'ArrowDown') return visibleChildren(element)[0] ?? null
  const siblings = parent ? visibleChildren(parent) : []
  return siblings[siblings.indexOf(element) + (key === 'ArrowLeft' ? -1 : 1)] ?? null
}
