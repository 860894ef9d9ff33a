import { PinloopError } from '../../model/error.ts'
import { formatPosition } from '../../model/position.ts'
import type { PageElements } from '../../model/page-tools.ts'
import { selectorFor } from '../anchor/selector.ts'
import { detailsOf, SECTION } from '../capture/details.ts'
import { inspectTagged } from '../capture/inspect.ts'
import { isPrivate, SILENT } from '../capture/privacy.ts'
import { pageOf } from '../page/address.ts'
import { childrenOf } from '../page/frames.ts'
import { rectOf, viewportOf } from '../page/geometry.ts'
import { unlessInvalid } from '../page/sheets.ts'
import { hasOwnText } from '../page/tree.ts'

/** In a selector path, separates a shadow host from the selector inside its shadow root, as in collected Markdown. */
const INTO = ' >>> '
/** Elements that are listed for an agent as one item, without their descendants. */
const WHOLE =
  'a[href],button,input,select,textarea,summary,img,svg,video,canvas,iframe,h1,h2,h3,h4,h5,h6,[role=button],[role=link],[role=tab],[role=menuitem],[role=checkbox],[role=switch],[role=img]'
const REGION = `header,nav,main,aside,footer,form,table,dialog,[role=dialog],[role=alert],${SECTION}`

function isShown(element: Element): boolean {
  const { width, height } = rectOf(element)
  const visible = element.checkVisibility({ opacityProperty: true, visibilityProperty: true })
  return visible && width > 1 && height > 1
}

function worthCommenting(parent: Element): Element[] {
  return childrenOf(parent).flatMap((element) => {
    if (isPrivate(element)) return []
    if (element.matches(WHOLE)) return isShown(element) ? [element] : []
    if (element.matches(SILENT)) return []
    const counts = (element.matches(REGION) || hasOwnText(element)) && isShown(element)
    return [...(counts ? [element] : []), ...worthCommenting(element)]
  })
}

function pathTo(element: Element): string {
  const { host } = element.getRootNode() as Partial<ShadowRoot>
  return (host ? pathTo(host) + INTO : '') + selectorFor(element)
}

function describe(element: Element): PageElements['elements'][number] {
  const { source, element: own } = inspectTagged(element)
  const { role, name, flags } = detailsOf(element)
  const words = name ?? (element.matches(REGION) ? '' : own.text)
  const [x = 0, y = 0, width = 0, height = 0] = Object.values(rectOf(element)).map(Math.round)
  return {
    selector: pathTo(element),
    label: [role ?? own.tagName, words].filter(Boolean).join(': '),
    box: { x, y, width, height },
    source: source && formatPosition(source),
    flags,
  }
}

export function listElements(shown: Document, offset: number, limit: number): PageElements {
  const all = worthCommenting(shown.body)
  const { width, height } = viewportOf(shown)
  return {
    page: pageOf(shown).path,
    viewport: { width, height },
    total: all.length,
    elements: all.slice(offset, offset + limit).map(describe),
  }
}

function matchesOf(root: ParentNode | null | undefined, selector: string): Element[] {
  const matches = unlessInvalid(() => [...(root?.querySelectorAll(selector) ?? [])])
  if (matches) return matches
  throw new PinloopError('invalid', `"${selector}" is not a CSS selector.`)
}

/** Returns the first element that matches a selector path, which may cross shadow roots. Throws if none does. */
export function elementBy(shown: Document, path: string): Element {
  let found: Element | undefined
  for (const [depth, selector] of path.split(INTO).entries())
    [found] = matchesOf(depth === 0 ? shown : found?.shadowRoot, selector)
  if (found) return found
  throw new PinloopError('not-found', `No element matches "${path}". See them with list_elements.`)
}
