import { expect, test } from 'vitest'
import {
  findSimilarReport,
  reportLocationOf,
  stemsOf,
} from '../../../model/annotations/cluster-reports.ts'

/** Builds a report. `lines` are those of the element's JSX and of the call sites around it. */
function report(note, { path = '/cart', selector = '', lines = [] } = {}) {
  const sourceStack = lines.map((lineNumber) => ({
    filePath: 'App.tsx',
    lineNumber,
    columnNumber: 1,
  }))
  const targets = selector
    ? [{ source: sourceStack[0] ?? null, sourceStack, element: { selector } }]
    : []
  return { note, ...reportLocationOf({ targets, page: { path } }), stems: stemsOf(note) }
}

const BUTTON = { selector: '#pay', lines: [5, 20] }
const NOTE = 'The pay button does nothing'
const RELATED = 'Clicking this button hangs forever'

test.each([
  ['a few shared words on the same element', report(RELATED, BUTTON)],
  [
    'a few shared words at the same source on another page',
    report(RELATED, { ...BUTTON, path: '/shop' }),
  ],
  [
    'a few shared words at the same selector, with no source',
    report(RELATED, { selector: '#pay' }),
  ],
  ['nearly the same words elsewhere on the page', report('Pay button: nothing!')],
  [
    'the same words on the page with a tracking parameter',
    report(NOTE, { path: '/cart?utm_source=x' }),
  ],
])('a report with %s joins the cluster', (_, later) => {
  expect(findSimilarReport(later, [report(NOTE, BUTTON)])?.note).toBe(NOTE)
})

test.each([
  ['other words on the same element', report('Make it green', BUTTON)],
  ['only filler words in common', report('The label does look odd', BUTTON)],
  ['no words at all', report('?!', BUTTON)],
  ['a few shared words elsewhere on the page', report(RELATED)],
  [
    'a few shared words on another use of the component',
    report(RELATED, { selector: '#back', lines: [5, 30] }),
  ],
  ['the same words on another page', report(NOTE, { path: '/shop' })],
])('a report with %s joins no cluster', (_, later) => {
  expect(findSimilarReport(later, [report(NOTE, BUTTON)])).toBeUndefined()
})

test('two reports that have no element are not on the same element', () => {
  expect(findSimilarReport(report(RELATED), [report(NOTE)])).toBeUndefined()
})

test('of several similar reports, the most similar is chosen', () => {
  const earlier = [RELATED, NOTE, 'Button too small'].map((note) => report(note, BUTTON))
  expect(findSimilarReport(report(NOTE, BUTTON), earlier)?.note).toBe(NOTE)
})

test.each([
  ['case and accents', 'Écran GELÉ', 'ecran gele'],
  ['plurals and endings', 'tabs clicking', 'tab clicked'],
  ['apostrophes', 'can’t', 'cant'],
])('words are compared without their %s', (_, one, other) => {
  expect(stemsOf(one)).toEqual(stemsOf(other))
})

test('a script without spaces is compared in pairs of characters', () => {
  expect([...stemsOf('按钮无效')]).toEqual(['按钮', '钮无', '无效'])
})
