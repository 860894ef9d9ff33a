/** Takes screenshots by rendering the DOM with SnapDOM. Loaded on demand. */
import { snapdom, type SnapdomPlugin } from '@zumer/snapdom'
import type { Box } from '../../model/annotations/gesture.ts'
import { OVERLAY_TAG } from '../page/iframes.ts'
import { centreOf, union, viewportOf } from '../page/geometry.ts'
import { colorsOf, toHex } from '../page/colors.ts'
import { allowsScreenshots } from './content-security-policy.ts'
import { redactUrls } from '../../model/redact-urls.ts'
import { PRIVATE } from '../page/private-elements.ts'
import { withSnapdomCleanup } from './snapdom-containment.ts'

const MINIMUM = { width: 640, height: 400 }
const MARGIN = 48
const OUTLINE = '#e11d74'

/** Elements left out of screenshots. Iframes are among them, because private content inside cannot be masked. */
const HIDDEN = [OVERLAY_TAG, PRIVATE, 'iframe']
const TEXT_FIELDS =
  'textarea,input:not([type=button],[type=submit],[type=reset],[type=checkbox],[type=radio],[type=range],[type=color])'

const maskValues: SnapdomPlugin = {
  name: 'pinloop-privacy',
  afterClone({ clone }) {
    if (!clone) return
    for (const field of clone.querySelectorAll<HTMLInputElement>(TEXT_FIELDS)) {
      const mask = field.value || field.getAttribute('value') || field.textContent ? '••••••' : ''
      const takesAnyText = /^(textarea|text|password|search|email|tel|url)$/.test(field.type)
      field.value = field.defaultValue = takesAnyText ? mask : ''
    }
    // Merge text nodes so that secrets are recognized: React splits `?token={token}` in two, with a comment node
    // between the halves after server rendering.
    const comments = document.createNodeIterator(clone, NodeFilter.SHOW_COMMENT)
    for (let node = comments.nextNode(); node; node = comments.nextNode())
      node.parentNode?.removeChild(node)
    clone.normalize()
    const walker = document.createTreeWalker(clone, NodeFilter.SHOW_TEXT)
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (node.parentElement?.localName !== 'style')
        node.nodeValue = redactUrls(node.nodeValue ?? '')
    }
  },
}

/** Returns the area to capture: the boxes plus a margin, clamped to the viewport. */
function regionAround(boxes: Box[], viewport: Box): Box {
  const subject = boxes.length > 0 ? union(boxes) : viewport
  const size = (side: 'width' | 'height'): number =>
    Math.round(Math.min(viewport[side], Math.max(MINIMUM[side], subject[side] + 2 * MARGIN)))
  const [width, height] = [size('width'), size('height')]
  const { x, y } = centreOf(subject)
  const place = (start: number, room: number): number =>
    Math.round(Math.max(0, Math.min(room, start)))
  return {
    x: place(x - width / 2, viewport.width - width),
    y: place(y - height / 2, viewport.height - height),
    width,
    height,
  }
}

async function draw(doc: Document, boxes: Box[], fast: boolean): Promise<Blob | null> {
  const { scrollX, scrollY, devicePixelRatio } = doc.defaultView ?? window
  const region = regionAround(boxes, viewportOf(doc))
  const canvas = await snapdom.toCanvas(doc.documentElement, {
    clip: { ...region, x: region.x + scrollX, y: region.y + scrollY },
    dpr: Math.min(devicePixelRatio, 1600 / region.width),
    backgroundColor: toHex(colorsOf(doc.body).background),
    exclude: HIDDEN,
    plugins: [maskValues],
    fast,
    invalidate: true,
  })
  const context = canvas.getContext('2d')
  if (!context) return null
  const scale = canvas.width / region.width
  context.setTransform(scale, 0, 0, scale, -region.x * scale, -region.y * scale)
  context.strokeStyle = OUTLINE
  context.lineWidth = 2
  for (const { x, y, width, height } of boxes)
    context.strokeRect(x - 2, y - 2, width + 4, height + 4)
  return new Promise((resolve) => canvas.toBlob(resolve))
}

/** Takes a screenshot with `boxes` (viewport coordinates) outlined, without blocking typing. Null only cleans up. */
export function takeScreenshot(doc: Document, boxes: Box[] | null): Promise<Blob | null> {
  return withSnapdomCleanup(async () =>
    boxes && (await allowsScreenshots(doc)) ? draw(doc, boxes, false) : null,
  )
}

/** Takes a screenshot without pausing, for a page that is about to change. Check `allowsScreenshots` first. */
export const takeScreenshotAtOnce = (doc: Document, boxes: Box[]): Promise<Blob | null> =>
  withSnapdomCleanup(() => draw(doc, boxes, true))
