import type { Box, Gesture } from '../../model/annotations/gesture.ts'
import { styleOf } from '../page/iframes.ts'
import { intersection, isRendered, rectOf, toScreen } from '../page/geometry.ts'
import { ancestry } from '../page/dom-tree.ts'
import { findQuote } from './text-quote.ts'

/** An element, or a part of one, prepared so that measuring it on every frame is cheap. */
export type ElementRegion = {
  element: Element
  /** Measures the element, or the annotated part of it, in the viewport of the element's own document. */
  box: () => Box
  /** Measures the annotated area's visible part in the overlay's viewport. Null if it is hidden or clipped away. */
  onScreen: () => Box | null
}

/** Returns the ancestors whose `overflow` can clip an element. */
function clippingAncestorsOf(element: Element): Element[] {
  const clippers: Element[] = []
  let { position } = styleOf(element)
  for (const ancestor of ancestry(element).slice(1)) {
    if (position === 'fixed' || ancestor.localName === 'body') break
    const style = styleOf(ancestor)
    if (position === 'absolute' && style.position === 'static') continue
    if (style.overflow !== 'visible' && !/^(inline|contents)$/.test(style.display))
      clippers.push(ancestor)
    position = style.position
  }
  return clippers
}

/** Returns an element's region, narrowed to the selected text or the drawn rectangle if the gesture has one. */
export function elementRegionOf(element: Element, gesture?: Gesture | null): ElementRegion {
  const range = gesture?.kind === 'text' ? findQuote(element, gesture) : null
  const clippers = clippingAncestorsOf(element)

  function box(): Box {
    const whole = rectOf(range && !range.collapsed ? range : element)
    if (gesture?.kind !== 'area') return whole
    const { width, height } = whole
    return {
      x: whole.x + gesture.x * width,
      y: whole.y + gesture.y * height,
      width: gesture.width * width,
      height: gesture.height * height,
    }
  }

  function onScreen(): Box | null {
    if (!isRendered(element)) return null
    const visible = clippers.reduce<Box | null>(
      (part, clipper) => part && intersection(part, rectOf(clipper)),
      box(),
    )
    return visible && toScreen(visible, element.ownerDocument)
  }
  return { element, box, onScreen }
}
