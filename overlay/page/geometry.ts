import type { Box } from '../../model/annotations/gesture.ts'
import { frameOf, styleOf } from './iframes.ts'

export type Point = { x: number; y: number }

export function rectOf(subject: Element | Range): Box {
  const { x, y, width, height } = subject.getBoundingClientRect()
  return { x, y, width, height }
}

export const centreOf = ({ x, y, width, height }: Box): Point => ({
  x: x + width / 2,
  y: y + height / 2,
})

export const contains = (box: Box, { x, y }: Point): boolean =>
  x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height

export function boundingBoxOf(...points: Point[]): Box {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)]
  const [x, y] = [Math.min(...xs), Math.min(...ys)]
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y }
}

export function union(boxes: Box[]): Box {
  const corners = boxes.flatMap((box) => [box, { x: box.x + box.width, y: box.y + box.height }])
  return boundingBoxOf(...corners)
}

export function intersection(a: Box, b: Box): Box | null {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)]
  const width = Math.min(a.x + a.width, b.x + b.width) - x
  const height = Math.min(a.y + a.height, b.y + b.height) - y
  return width >= 0 && height >= 0 ? { x, y, width, height } : null
}

export function viewportOf({ defaultView: view }: Document): Box {
  return { x: 0, y: 0, width: view?.innerWidth ?? 0, height: view?.innerHeight ?? 0 }
}

/** Converts a box from a document's viewport to the overlay's, clipped to each iframe. Null if it is not visible. */
export function toScreen(box: Box, doc: Document): Box | null {
  const frame = frameOf(doc) as HTMLElement | null
  if (!frame) return doc === document ? box : null
  const visible = intersection(box, viewportOf(doc))
  if (!visible || frame.offsetWidth === 0) return null
  const outer = rectOf(frame)
  const { paddingLeft, paddingTop } = styleOf(frame)
  const [scaleX, scaleY] = [outer.width / frame.offsetWidth, outer.height / frame.offsetHeight]
  const x = outer.x + (frame.clientLeft + parseFloat(paddingLeft) + visible.x) * scaleX
  const y = outer.y + (frame.clientTop + parseFloat(paddingTop) + visible.y) * scaleY
  const [width, height] = [visible.width * scaleX, visible.height * scaleY]
  return toScreen({ x, y, width, height }, frame.ownerDocument)
}

export function isRendered(element: Element | null | undefined): element is Element {
  if (!element?.isConnected || !element.ownerDocument.defaultView) return false
  return element.getClientRects().length > 0
}

/** Converts a box from viewport coordinates to whole pixels from the top left corner of the element's page. */
export function pageBoxOf({ ownerDocument }: Element, box: Box): Box {
  const { scrollX, scrollY } = ownerDocument.defaultView ?? window
  const [x, y] = [Math.round(box.x + scrollX), Math.round(box.y + scrollY)]
  return { x, y, width: Math.round(box.width), height: Math.round(box.height) }
}
