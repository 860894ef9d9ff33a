import { TRAIL_LENGTH } from '../../model/trail.ts'
import { pathOf } from '../page/element-path.ts'

type Step = [visit: string, path: number[], tag: string, text: string | null]

/** The last clicks in this page and in the frames that it annotates. */
export let clicks: Step[] = []

/** The length of the history tells a return to an address from the first visit. */
export const visitOf = (shown: Document): string => shown.URL + history.length

/** A menu opens when the pointer goes down, and its click never comes. A key's click has no pointer. */
export function noteClick({ type, target, detail }: Event & { detail?: number }): void {
  const element = target as Element
  if (type === 'pointerdown' || (type === 'click' && !detail)) {
    const step: Step = [
      visitOf(element.ownerDocument),
      pathOf(element),
      element.localName,
      element.textContent,
    ]
    clicks = [...clicks, step].slice(-TRAIL_LENGTH)
  }
}
