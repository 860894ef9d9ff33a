import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'
import { newProblems } from '../../../model/proof/check-output.ts'
import { formatRunReport } from '../../../model/runs/report.ts'
import { findQuote, quoteAt } from '../../../model/annotations/text-quote.ts'

test('an error that only moved is not new, and a second one like it is', () => {
  const before = "a.ts(3,1): error TS2304: Cannot find name 'x'.\nFound 1 error."
  expect(
    newProblems(
      before,
      "a.ts(9,5): error TS2304: Cannot find name 'x'.\n ✓ shows an error 3ms\nFound 1 error.",
    ),
  ).toEqual([])
  expect(
    newProblems(
      before,
      `${before}\na.ts(4,1): error TS2304: Cannot find name 'x'.\nFound 2 errors.`,
    ),
  ).toHaveLength(1)
})

test('in a report a note stays text', () => {
  const note = '# Big\n<img src=x> ![a](b) [c](d) @everyone\n- one\n```\n===\n    code'
  const item = { title: note, summary: note, outcome: 'done', state: 'open', proof: null }
  const html = new MarkdownIt({ html: true }).render(
    formatRunReport({ name: 'r', agent: 'Agent', items: [item] }),
  )
  expect(new Set(html.match(/(?<=<)\w+/g))).toEqual(new Set(['h1', 'h2', 'p', 'blockquote']))
  expect([html.match(/<h\d/g).length, html.includes('@everyone')]).toEqual([2, false])
})

const TEXT =
  'A visitor adds a product to the cart.\nThe cart lists each product.\nChecking out needs an account.\n'

test.each([
  ['text before it', 'needs an account', `New first line.\n${TEXT}`, 'needs an account'],
  [
    'a change inside it',
    'Checking out needs an account',
    TEXT.replace('an account', 'no account'),
    'Checking out needs no account',
  ],
  ['its removal', 'Checking out needs an account', TEXT.replace(/Checking.*\n/, ''), undefined],
  [
    'the removal of its line, where the word stands elsewhere too',
    'cart',
    TEXT.replace(/^A visitor.*\n/, ''),
    undefined,
  ],
])('a quote is followed through %s', (_, exact, edited, expected) => {
  const start = TEXT.indexOf(exact)
  const found = findQuote(edited, quoteAt(TEXT, { start, end: start + exact.length }))
  expect(found ? edited.slice(found.start, found.end) : undefined).toBe(expected)
})
