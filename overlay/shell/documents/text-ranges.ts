import type { FilePlace, TextQuote } from '../../../model/annotations/annotation.ts'
import { findQuote, quoteAt } from '../../../model/annotations/text-quote.ts'

export type TextSelection = Pick<FilePlace, 'line'> & { quote: TextQuote }

function offsetIn(root: Element, node: Node, offset: number): number {
  const range = new Range()
  range.setStart(root, 0)
  range.setEnd(node, offset)
  return range.toString().length
}

/** Returns the text selected in a rendered document, trimmed, with its line in the Markdown source. */
export function readSelection(root: Element): TextSelection | null {
  const selection = getSelection()
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined
  if (!range || !root.contains(range.startContainer)) return null
  const text = root.textContent
  const from = offsetIn(root, range.startContainer, range.startOffset)
  const { endContainer, endOffset } = range
  const to = root.contains(endContainer) ? offsetIn(root, endContainer, endOffset) : undefined
  const chosen = text.slice(from, to)
  if (!chosen.trim()) return null
  const start = from + chosen.length - chosen.trimStart().length
  const quote = quoteAt(text, { start, end: start + chosen.trim().length })
  const block = findQuoteRange(root, quote)?.startContainer.parentElement?.closest('[data-line]')
  if (!block) return { quote, line: null }
  const above = text.slice(offsetIn(root, block, 0), start).trimStart()
  return { quote, line: Number(block.getAttribute('data-line')) + above.split('\n').length - 1 }
}

export function findQuoteRange(root: Element, quote: TextQuote): Range | null {
  const found = findQuote(root.textContent, quote)
  if (!found) return null
  const range = new Range()
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT)
  for (let [at, node] = [0, walker.nextNode()]; node; node = walker.nextNode()) {
    const end = at + (node.nodeValue?.length ?? 0)
    if (at <= found.start && found.start < end) range.setStart(node, found.start - at)
    if (at < found.end && found.end <= end) range.setEnd(node, found.end - at)
    at = end
  }
  return range
}

/** Highlights text ranges with the CSS Custom Highlight API, which leaves the document's DOM unchanged. */
export function highlightRanges(name: string, ranges: (Range | null | undefined)[]): void {
  CSS.highlights?.set(name, new Highlight(...ranges.flatMap((range) => range ?? [])))
}
