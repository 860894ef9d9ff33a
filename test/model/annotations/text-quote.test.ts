import { expect, test } from 'vitest'
import { findQuote, quoteAt } from '../../../model/annotations/text-quote.ts'

/** Parses a text in which square brackets mark a range. */
function parse(marked) {
  const range = { start: marked.indexOf('['), end: marked.indexOf(']') - 1 }
  return { text: marked.replace(/[[\]]/g, ''), range: range.start === -1 ? null : range }
}

test.each([
  [
    'the right one of two equal words is found',
    'Open the cart. Empty the [cart] now.',
    'First: Open the cart. Empty the [cart] now.',
  ],
  ['a quote that is the whole text is found', '[Checkout]', '[Checkout]'],
  [
    'a short quote needs its context on one side only',
    'Orders over 30 € ship [free] of charge.',
    'Everything is [free] of charge.',
  ],
  [
    'a short quote in new surroundings is lost',
    'Orders over 30 € ship [free] of charge.',
    'Call us, feel free to ask.',
  ],
  [
    'a long quote is found in new surroundings',
    'One. [Guests can pay by card or invoice]. Two.',
    'Payment: [Guests can pay by card or invoice] (new)',
  ],
  [
    'a corrected quote is found',
    'Rule: [Guests can pay by crad today]. End.',
    'Rule: [Guests can pay by card today]. End.',
  ],
  [
    'a rewritten quote is lost',
    'Rule: [Guests can pay by card]. End.',
    'Rule: Only members order here. End.',
  ],
  [
    'a similar sentence elsewhere is not taken for the quote',
    'Cart: [Guests can pay by card]. End of cart.',
    'Returns, later on. Guests can pay by cash, always.',
  ],
  ['nothing is found in an emptied text', 'The [cart] is empty.', ''],
])('after an edit, %s', (_, original, edited) => {
  const [before, after] = [parse(original), parse(edited)]
  expect(findQuote(after.text, quoteAt(before.text, before.range))).toEqual(after.range)
})
