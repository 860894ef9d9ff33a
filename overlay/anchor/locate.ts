import { bestMatch, isCertain } from '../../model/match.ts'
import type { Anchor, Target } from '../../model/target.ts'
import { textOf } from '../capture/markup.ts'
import { documentIn } from '../page/frames.ts'
import { countSites } from './describe.ts'
import { Survey, withoutTwinCount, type Seen } from './survey.ts'

function query(root: ParentNode, selector: string): Element[] {
  try {
    return [...root.querySelectorAll(selector)]
  } catch {
    // A program that adds annotations may send anything as a selector.
    return []
  }
}

/** The document or shadow root that a target was in. */
export function rootOf({ anchor }: Target, annotated: Document): Document | ShadowRoot | null {
  let root: Document | ShadowRoot | null = annotated
  for (const selector of anchor?.within ?? []) {
    const container: Element | undefined = root ? query(root, selector)[0] : undefined
    root = container ? (container.shadowRoot ?? documentIn(container)) : null
  }
  return root
}

/** While the JSX that made the target stands unchanged, an element from other JSX is not it. */
function comesFrom({ sites }: Anchor, shown: Document): (seen: Seen) => boolean {
  const standing = sites.filter(([tag, twins]) => twins > 0 && countSites(shown, tag) === twins)
  return ({ tags }) => standing.every(([tag]) => tags.some((it) => withoutTwinCount(it) === tag))
}

type Hints = { survey?: Survey; last?: Element | null | undefined }

/** Finds a target's element again. Where it cannot be sure, it gives null. */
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

  // JSX that moved to another file keeps its text. Anything else from another file is unrelated.
  const isRelated = ({ file, traits }: Seen): boolean =>
    !file ||
    file === source?.filePath ||
    (traits.text !== undefined && traits.text === anchor.traits.text)
  const pool = survey.pool(root, element.tagName).filter(isRelated)
  return (
    bestMatch(anchor, pool.filter(comesFrom(anchor, root.ownerDocument ?? root)))?.element ?? null
  )
}
