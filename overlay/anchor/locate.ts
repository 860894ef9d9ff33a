import { bestMatch, isCertain } from '../../model/annotations/match-element.ts'
import type { Anchor, Target } from '../../model/annotations/target.ts'
import { textOf } from '../page/text-and-html.ts'
import { documentIn } from '../page/iframes.ts'
import { ignoreInvalidSelector } from '../page/stylesheets.ts'
import { countSites } from './create-anchor.ts'
import { PageScan, withoutDuplicateIndex, type ScannedElement } from './page-scan.ts'

/** An invalid selector matches nothing: an annotation added through the API can have any string as its selector. */
const query = (root: ParentNode, selector: string): Element[] =>
  ignoreInvalidSelector(() => [...root.querySelectorAll(selector)]) ?? []

/** Finds the document or shadow root that contained a target's element, or null if it is gone. */
export function rootOf({ anchor }: Target, annotated: Document): Document | ShadowRoot | null {
  let root: Document | ShadowRoot | null = annotated
  for (const selector of anchor?.within ?? []) {
    const container: Element | undefined = root ? query(root, selector)[0] : undefined
    root = container ? (container.shadowRoot ?? documentIn(container)) : null
  }
  return root
}

/** Returns a filter for finding a target again: if its JSX is unchanged, only elements rendered by that JSX pass. */
function sameJsxFilter({ sites }: Anchor, doc: Document): (scanned: ScannedElement) => boolean {
  const unchangedSites = sites.filter(([tag, twins]) => twins > 0 && countSites(doc, tag) === twins)
  return ({ tags }) =>
    unchangedSites.every(([tag]) => tags.some((it) => withoutDuplicateIndex(it) === tag))
}

type Hints = { scan?: PageScan; last?: Element | null | undefined }

/** Finds a saved target's element in the current page. Returns null if there is no clear match. */
export function locate(target: Target, annotated: Document, hints: Hints = {}): Element | null {
  const { scan = new PageScan(), last } = hints
  const { anchor, element, source } = target
  const root = rootOf(target, annotated)
  if (!root) return null
  if (!anchor) {
    const found = query(root, element.selector).filter(
      (it) => it.localName === element.tagName && textOf(it) === element.text,
    )
    return found.length === 1 ? (found[0] ?? null) : null
  }

  const isCertainMatch = (candidate: Element): boolean =>
    isCertain(anchor, scan.scanElement(candidate))
  const certain =
    last?.getRootNode() === root && isCertainMatch(last)
      ? last
      : query(root, element.selector).find(isCertainMatch)
  if (certain) return certain

  // An element from another source file can match the target only if its text is the same, as when JSX was moved.
  const isRelated = ({ file, traits }: ScannedElement): boolean =>
    !file ||
    file === source?.filePath ||
    (traits.text !== undefined && traits.text === anchor.traits.text)
  const pool = scan.candidates(root, element.tagName).filter(isRelated)
  const candidates = pool.filter(sameJsxFilter(anchor, root.ownerDocument ?? root))
  return bestMatch(anchor, candidates)?.element ?? null
}
