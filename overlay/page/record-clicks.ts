import { TRAIL_LENGTH } from '../../model/click-trail.ts'
import { pathOf } from './element-path.ts'

type RecordedClick = [visit: string, path: number[], tag: string, text: string | null]

/** The most recent clicks in this page and in the iframes that it annotates. */
export const recordedClicks: RecordedClick[] = []

/** Records at `pointerdown`, since a menu that opens then may swallow the `click`, and at `click` for the keyboard. */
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
