import type { Click } from '../../model/annotations/annotation.ts'
import { hash } from '../../model/hash.ts'
import { recordedClicks } from '../page/record-clicks.ts'

/** Hashes a clicked element's text without digits, because numbers such as counts differ between visits. */
export const hashText = (text: string | null): number =>
  hash((text ?? '').replace(/[\s\d]/g, '').slice(0, 100))

/** Returns the clicks made since the page arrived at its current URL, without the click that navigated there. */
export function clickTrailOf(doc: Document): Click[] {
  const lastElsewhere = recordedClicks.findLastIndex(
    ([visit]) => visit !== doc.URL + history.length,
  )
  const own = recordedClicks.slice(lastElsewhere + 1)
  return own.map(([, path, tag, text]) => ({ path: path.slice(0, 200), tag, text: hashText(text) }))
}
