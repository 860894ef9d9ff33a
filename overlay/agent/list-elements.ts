import { PinloopError } from '../../model/error.ts'
import type { PageElements } from '../../model/annotations/page-tools.ts'
import { formatPosition } from '../../model/format-position.ts'
import { selectorFor } from '../page/css-selector.ts'
import { detailsOf, SECTION } from '../capture/element-details.ts'
import { inspectTagged } from '../capture/inspect-element.ts'
import { isPrivate, TEXT_EXCLUDED } from '../page/private-elements.ts'
import { pageOf } from '../page/page-url.ts'
import { childrenOf } from '../page/iframes.ts'
import { rectOf, viewportOf } from '../page/geometry.ts'
import { ignoreInvalidSelector } from '../page/stylesheets.ts'
import { hasOwnText } from '../page/dom-tree.ts'

/** In a selector path, separates a shadow host from the selector inside its shadow root, as in collected Markdown. */
const SHADOW_SEPARATOR = ' >>> '
/** Elements that are listed for an agent as one item, without their descendants. */
const LEAF_ELEMENTS =
  'a[href],button,input,select,textarea,summary,img,svg,video,canvas,iframe,h1,h2,h3,h4,h5,h6,[role=button],[role=link],[role=tab],[role=menuitem],[role=checkbox],[role=switch],[role=img]'
const REGION = `header,nav,main,aside,footer,form,table,dialog,[role=dialog],[role=alert],${SECTION}`

function isVisible(element: Element): boolean {
  const { width, height } = rectOf(element)
  const visible = element.checkVisibility({ opacityProperty: true, visibilityProperty: true })
  return visible && width > 1 && height > 1
}

function listableElementsIn(parent: Element): Element[] {
  return childrenOf(parent).flatMap((element) => {
    if (isPrivate(element)) return []
    if (element.matches(LEAF_ELEMENTS)) return isVisible(element) ? [element] : []
    if (element.matches(TEXT_EXCLUDED)) return []
    const isListed = (element.matches(REGION) || hasOwnText(element)) && isVisible(element)
    return [...(isListed ? [element] : []), ...listableElementsIn(element)]
  })
}

function selectorPathOf(element: Element): string {
  const { host } = element.getRootNode() as Partial<ShadowRoot>
  return (host ? selectorPathOf(host) + SHADOW_SEPARATOR : '') + selectorFor(element)
}

function describe(element: Element): PageElements['elements'][number] {
  const { source, element: own } = inspectTagged(element)
  const { role, name, flags } = detailsOf(element)
  const text = name ?? (element.matches(REGION) ? '' : own.text)
  const [x = 0, y = 0, width = 0, height = 0] = Object.values(rectOf(element)).map(Math.round)
  return {
    selector: selectorPathOf(element),
    label: [role ?? own.tagName, text].filter(Boolean).join(': '),
    box: { x, y, width, height },
    source: source && formatPosition(source),
    flags,
  }
}

export function listElements(doc: Document, offset: number, limit: number): PageElements {
  const all = listableElementsIn(doc.body)
  const { width, height } = viewportOf(doc)
  return {
    page: pageOf(doc).path,
    viewport: { width, height },
    total: all.length,
    elements: all.slice(offset, offset + limit).map(describe),
  }
}

function matchesOf(root: ParentNode | null | undefined, selector: string): Element[] {
  const matches = ignoreInvalidSelector(() => [...(root?.querySelectorAll(selector) ?? [])])
  if (matches) return matches
  throw new PinloopError('invalid', `"${selector}" is not a CSS selector.`)
}

/** Returns the first element that matches a selector path, which may cross shadow roots. Throws if none does. */
export function findBySelectorPath(doc: Document, path: string): Element {
  let found: Element | undefined
  for (const [depth, selector] of path.split(SHADOW_SEPARATOR).entries())
    [found] = matchesOf(depth === 0 ? doc : found?.shadowRoot, selector)
  if (found) return found
  throw new PinloopError('not-found', `No element matches "${path}". See them with list_elements.`)
}
