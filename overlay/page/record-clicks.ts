import { TRAIL_LENGTH } from '../../model/click-trail.ts'
import { pathOf } from './element-path.ts'

type RecordedClick = [visit: string, path: number[], tag: string, text: string | null]

/** The most recent clicks in this page and in the iframes that it annotates. */
export const recordedClicks: RecordedClick[] = []

/** Records a click at `pointerdown`, since a menu that opens may swallow `click`. Keyboard clicks count at `click`. */
export function recordClick(event: Event & { detail?: number }): void {
  const element = event.target as Element
  if (event.type !== 'pointerdown' && (event.type !== 'click' || event.detail)) return
  // `history.length` distinguishes a later visit to the same URL from the first one.
  const step: RecordedClick = [
    element.ownerDocument.URL + history.length,
    pathOf(element),
    element.localName,
    element.textContent,
  ]
  if (recordedClicks.push(step) > TRAIL_LENGTH) recordedClicks.shift()
}
