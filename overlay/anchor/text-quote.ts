import type { GestureOf } from '../../model/annotations/gesture.ts'
import { oneLine, shorten, withoutSpace } from '../../model/text.ts'
import { textNodesOf } from '../page/text-and-html.ts'
import { redactUrls } from '../../model/redact-urls.ts'

type Quote = GestureOf<'text'>

/** Returns the selected text inside an element, without private content, or null if no text remains. */
export function quoteOf(element: Element, range: Range): Quote | null {
  let [before, quote] = ['', '']
  for (const node of textNodesOf(element)) {
    if (!range.intersectsNode(node)) {
      if (!quote) before += node.data
      continue
    }
    const start = node === range.startContainer ? range.startOffset : 0
    before += node.data.slice(0, start)
    quote += node.data.slice(start, node === range.endContainer ? range.endOffset : undefined)
  }
  if (!quote.trim()) return null
  const offset = withoutSpace(before).length
  return { kind: 'text', quote: shorten(redactUrls(oneLine(quote)), 2000), offset }
}

/** Finds a quote in an element's current text. Of several matches, returns the one nearest to the saved offset. */
export function findQuote(element: Element, { quote, offset }: Quote): Range | null {
  const letters = [...textNodesOf(element)].flatMap((node) =>
    [...node.data.matchAll(/\S/g)].map(({ 0: letter, index }) => ({ node, letter, index })),
  )
  const [text, wanted] = [letters.map(({ letter }) => letter).join(''), withoutSpace(quote)]
  const [at] = [text.lastIndexOf(wanted, offset), text.indexOf(wanted, offset)]
    .filter((it) => it !== -1)
    .toSorted((a, b) => Math.abs(a - offset) - Math.abs(b - offset))
  const [first, last] = at === undefined ? [] : [letters[at], letters[at + wanted.length - 1]]
  if (!first || !last) return null
  const range = element.ownerDocument.createRange()
  range.setStart(first.node, first.index)
  range.setEnd(last.node, last.index + 1)
  return range
}
