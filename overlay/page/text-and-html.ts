import { oneLine, shorten } from '../../model/text.ts'
import { redactUrls } from '../../model/redact-urls.ts'
import { isPrivate, TEXT_EXCLUDED } from './private-elements.ts'

const ATTRIBUTE_LENGTH = 60
const HTML_LENGTH = 200
const HIDDEN_ATTRIBUTE = /^(value|srcdoc|aria-value(now|text)|data-pinloop-.*)$/

/** Yields an element's text nodes, except private text, typed text, scripts and styles. */
export function* textNodesOf(element: Element): Generator<Text> {
  if (isPrivate(element) || element.matches(TEXT_EXCLUDED)) return
  // 5 is SHOW_ELEMENT | SHOW_TEXT. The filter returns 1 (accept), 2 (reject the subtree) or 3 (skip the node).
  const walker = element.ownerDocument.createTreeWalker(element, 5, (node) =>
    node.nodeType === 3 ? 1 : (node as Element).matches(TEXT_EXCLUDED) ? 2 : 3,
  )
  while (walker.nextNode()) yield walker.currentNode as Text
}

/** Returns the first `length` characters of an element's text. It stops reading there, so large elements are cheap. */
export function textOf(element: Element, length = 120): string {
  let text = ''
  let previous: Node | undefined
  for (const node of textNodesOf(element)) {
    // React splits `€{price}` into two text nodes, so add a space only between nodes that are not adjacent siblings.
    text += (node.previousSibling === previous ? '' : ' ') + node.data
    previous = node
    if (text.length > length && oneLine(text).length > length) break
  }
  return shorten(redactUrls(oneLine(text)), length)
}

const escapeHtml = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

/** Returns short HTML for an element: its tag, attributes and text, without child elements or a field's value. */
export function htmlOf(element: Element): string {
  const tag = element.localName
  const isShown = ({ name }: Attr) =>
    isPrivate(element) ? name === 'class' : !HIDDEN_ATTRIBUTE.test(name)
  const attributes = [...element.attributes].filter(isShown).map(({ name, value }) => {
    const short = shorten(redactUrls(oneLine(value)), ATTRIBUTE_LENGTH)
    return ` ${name}="${escapeHtml(short).replaceAll('"', '&quot;')}"`
  })
  const opening = `<${shorten(tag + attributes.join(''), HTML_LENGTH)}>`
  if (/^(br|hr|img|input)$/.test(tag)) return opening
  return `${opening}${element.childElementCount > 0 ? '…' : escapeHtml(textOf(element))}</${tag}>`
}
