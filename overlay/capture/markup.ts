import { oneLine, shorten } from '../../model/text.ts'

const TEXT_LENGTH = 160
const ATTRIBUTE_LENGTH = 80
const HTML_LENGTH = 300

/** Elements whose content is code, or what someone typed. */
const SILENT = 'script, style, textarea'

/** The start of an element's text. It reads no further, so a whole page costs as little as a word. */
export function textOf(element: Element): string {
  if (element.matches(SILENT)) return ''
  const walker = element.ownerDocument.createTreeWalker(element, NodeFilter.SHOW_TEXT)
  let text = ''
  let previous: Node | undefined
  for (let node = walker.nextNode(); node && text.length <= TEXT_LENGTH; node = walker.nextNode()) {
    if (node.parentElement?.matches(SILENT)) continue
    // React splits `€{price}` into two nodes. Only an element between them parts words.
    const gap = previous && node.previousSibling !== previous ? ' ' : ''
    text = (text + gap + (node.nodeValue ?? '')).replace(/\s+/g, ' ')
    previous = node
  }
  return shorten(text.trim(), TEXT_LENGTH)
}

function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
}

/** The element's own tag and its text. Child elements and a field's value are left out. */
export function htmlOf(element: Element): string {
  const tag = element.localName
  const attributes = [...element.attributes]
    .filter(({ name }) => !(name === 'value' && tag === 'input'))
    .map(
      ({ name, value }) =>
        ` ${name}="${escapeHtml(shorten(oneLine(value), ATTRIBUTE_LENGTH)).replaceAll('"', '&quot;')}"`,
    )
  const opening = `<${shorten(tag + attributes.join(''), HTML_LENGTH)}>`
  if (/^(area|br|col|embed|hr|img|input|source|track|wbr)$/.test(tag)) return opening
  return `${opening}${element.childElementCount > 0 ? '…' : escapeHtml(textOf(element))}</${tag}>`
}
