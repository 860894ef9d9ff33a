import { bestMatch, isCertain } from '../../model/match.ts'
import type { Anchor, Target } from '../../model/target.ts'
import { textOf } from '../capture/markup.ts'
import { documentIn } from '../page/frames.ts'
import { unlessInvalid } from '../page/sheets.ts'
import { countSites } from './describe.ts'
import { Survey, withoutTwinCount, type Seen } from './survey.ts'

/** An invalid selector matches nothing: an annotation added through the API can have any string as its selector. */
const query = (root: ParentNode, selector: string): Element[] =>
  unlessInvalid(() => [...root.querySelectorAll(selector)]) ?? []

/** Finds the document or shadow root that contained a target's element, or null if it is gone. */
export function rootOf({ anchor }: Target, annotated: Document): Document | ShadowRoot | null {
  let root: Document | ShadowRoot | null = annotated
  for (const selector of anchor?.within ?? []) {
    const container: Element | undefined = root ? query(root, selector)[0] : undefined
    root = container ? (container.shadowRoot ?? documentIn(container)) : null
  }
  return root
}

/** Returns a filter for candidates: if the JSX that rendered the target is unchanged, they must come from it. */
function comesFrom({ sites }: Anchor, shown: Document): (seen: Seen) => boolean {
  const standing = sites.filter(([tag, twins]) => twins > 0 && countSites(shown, tag) === twins)
  return ({ tags }) => standing.every(([tag]) => tags.some((it) => withoutTwinCount(it) === tag))
}

type Hints = { survey?: Survey; last?: Element | null | undefined }

/** Finds a saved target's element in the current page. Returns null if there is no clear match. */
export function locate(
  target: Target,
  annotated: Document,
  { survey = new Survey(), last }: Hints = {},
): Element | null {
  const { anchor, element, source } = target
  const root = rootOf(target, annotated)
  if (!root) return null
  if (!anchor) {
    const found = query(root, element.selector).filter(
      (it) => it.localName === element.tagName && textOf(it) === element.text,
    )
    return found.length === 1 ? (found[0] ?? null) : null
  }

  const isIt = (candidate: Element): boolean => isCertain(anchor, survey.see(candidate))
  const certain =
    last?.getRootNode() === root && isIt(last) ? last : query(root, element.selector).find(isIt)
  if (certain) return certain

  // An element from another source file is a candidate only if it has the same text, as after moving JSX there.
  const isRelated = ({ file, traits }: Seen): boolean =>
    !file ||
    file === source?.filePath ||
    (traits.text !== undefined && traits.text === anchor.traits.text)
  const pool = survey.pool(root, element.tagName).filter(isRelated)
  return (
    bestMatch(anchor, pool.filter(comesFrom(anchor, root.ownerDocument ?? root)))?.element ?? null
  )
}
