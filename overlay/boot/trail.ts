import { TRAIL_LENGTH } from '../../model/trail.ts'
import { pathOf } from '../page/element-path.ts'

type Step = [visit: string, path: number[], tag: string, text: string | null]

/** The most recent clicks in this page and in the iframes that it annotates. */
export const clicks: Step[] = []

/**
 * Records a click at `pointerdown`, because a menu that opens then may swallow the `click` event. Keyboard activation
 * has no pointer event, so it is recorded at `click`.
 */
export function noteClick(event: Event & { detail?: number }): void {
  const element = event.target as Element
  if (event.type !== 'pointerdown' && (event.type !== 'click' || event.detail)) return
  // `history.length` distinguishes a later visit to the same URL from the first one.
  const step: Step = [
    element.ownerDocument.URL + history.length,
    pathOf(element),
    element.localName,
    element.textContent,
  ]
  if (clicks.push(step) > TRAIL_LENGTH) clicks.shift()
}
