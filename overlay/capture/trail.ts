import type { Click } from '../../model/annotation.ts'
import { hash } from '../../model/hash.ts'
import { clicks } from '../boot/trail.ts'

/** Numbers in a label, such as a count, differ between two visits. */
export const hashText = (text: string | null): number =>
  hash((text ?? '').replace(/[\s\d]/g, '').slice(0, 100))

/** The clicks that led to the page as it is. One that navigated here is not among them. */
export function trailOf(shown: Document): Click[] {
  const own = clicks.slice(
    clicks.findLastIndex(([visit]) => visit !== shown.URL + history.length) + 1,
  )
  return own.map(([, path, tag, text]) => ({ path: path.slice(0, 200), tag, text: hashText(text) }))
}
