import { TRAIL_LENGTH } from '../../model/trail.ts'
import { pathOf } from '../page/element-path.ts'

type Step = [visit: string, path: number[], tag: string, text: string | null]

/** The last clicks in this page and in the frames that it annotates. */
export const clicks: Step[] = []

/** A menu opens when the pointer goes down, and its click never comes. A key's click has no pointer. */
export function noteClick(event: Event & { detail?: number }): void {
  const element = event.target as Element
  if (event.type !== 'pointerdown' && (event.type !== 'click' || event.detail)) return
  // The length of the history tells a return to an address from the first visit.
  const step: Step = [
    element.ownerDocument.URL + history.length,
    pathOf(element),
    element.localName,
    element.textContent,
  ]
  if (clicks.push(step) > TRAIL_LENGTH) clicks.shift()
}
