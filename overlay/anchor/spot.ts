import type { Box, Gesture } from '../../model/gesture.ts'
import { styleOf } from '../page/frames.ts'
import { intersection, isRendered, rectOf, toScreen } from '../page/geometry.ts'
import { ancestry } from '../page/tree.ts'
import { findQuote } from './quote.ts'

/** A place in the page that can be measured again and again, cheaply. */
export type Spot = {
  element: Element
  /** In the viewport of the element's own document. */
  box: () => Box
  /** The part that shows in the overlay's viewport, or null. */
  onScreen: () => Box | null
}

/** The elements that cut this one off where it is scrolled out of them. */
function clippersOf(element: Element): Element[] {
  const clippers: Element[] = []
  let { position } = styleOf(element)
  for (const around of ancestry(element).slice(1)) {
    if (position === 'fixed' || around.localName === 'body') break
    const style = styleOf(around)
    if (position === 'absolute' && style.position === 'static') continue
    if (style.overflow !== 'visible' && !/^(inline|contents)$/.test(style.display))
      clippers.push(around)
    position = style.position
  }
  return clippers
}

/** An element, or the part of it that a gesture marks. */
export function spotOf(element: Element, gesture?: Gesture | null): Spot {
  const range = gesture?.kind === 'text' ? findQuote(element, gesture) : null
  const clippers = clippersOf(element)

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
