import { TRAIL_LENGTH } from '../../model/trail.ts'
import { pathOf } from '../page/element-path.ts'

type Step = [address: string, path: number[], tag: string, text: string | null]

const trails = new WeakMap<object, Step[]>()

export const clicksIn = (shown: Document): Step[] => trails.get(shown) ?? []

/** A menu opens when the pointer goes down, and its click never comes. A key's click has no pointer. */
export function noteClick(
  { type, target, detail }: Event & { detail?: number },
  shown: Document,
): void {
  if (type === 'popstate') trails.delete(shown)
  if (type === 'pointerdown' || (type === 'click' && !detail)) {
    const element = target as Element
    const earlier = clicksIn(shown).filter(([address]) => address === shown.URL)
    const step: Step = [shown.URL, pathOf(element), element.localName, element.textContent]
    trails.set(shown, [...earlier, step].slice(-TRAIL_LENGTH))
  }
}
