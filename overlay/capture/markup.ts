import { oneLine, shorten } from '../../model/text.ts'
import { scrub } from '../../model/scrub.ts'
import { isPrivate, SILENT } from './privacy.ts'

const ATTRIBUTE_LENGTH = 60
const HTML_LENGTH = 200

/** The text nodes of an element that may be passed on. */
export function* textNodesOf(element: Element): Generator<Text> {
  if (isPrivate(element) || element.matches(SILENT)) return
  // 5 shows elements and text. The filter's 1 accepts, 2 rejects a subtree, and 3 skips one node.
  const walker = element.ownerDocument.createTreeWalker(element, 5, (node) =>
    node.nodeType === 3 ? 1 : (node as Element).matches(SILENT) ? 2 : 3,
  )
  while (walker.nextNode()) yield walker.currentNode as Text
}

/** The start of an element's text. It reads no further, so a whole page costs as little as a word. */
export function textOf(element: Element, length = 120): string {
  let text = ''
  let previous: Node | undefined
  for (const node of textNodesOf(element)) {
    // React splits `€{price}` into two nodes. Only an element between them parts words.
    text += (node.previousSibling === previous ? '' : ' ') + node.data
    previous = node
    if (text.length > length && oneLine(text).length > length) break
  }
  return shorten(scrub(oneLine(text)), length)
}

const escapeHtml = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

/** The element's own tag and its text. Child elements and a field's value are left out. */
export function htmlOf(element: Element): string {
  const tag = element.localName
  const attributes = [...element.attributes]
    .filter(({ name }) =>
      isPrivate(element)
        ? name === 'class'
        : !/^(value|srcdoc|aria-value(now|text)|data-pinloop-.*)$/.test(name),
    )
    .map(
      ({ name, value }) =>
        ` ${name}="${escapeHtml(shorten(scrub(oneLine(value)), ATTRIBUTE_LENGTH)).replaceAll('"', '&quot;')}"`,
    )
  const opening = `<${shorten(tag + attributes.join(''), HTML_LENGTH)}>`
  if (/^(br|hr|img|input)$/.test(tag)) return opening
  return `${opening}${element.childElementCount > 0 ? '…' : escapeHtml(textOf(element))}</${tag}>`
}
