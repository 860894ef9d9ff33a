import { expect, test } from 'vitest'
import { redactFor, toJsonFor } from '../../../model/team/redact-annotation.ts'
import { annotation } from '../../support/annotations.ts'

const source = { filePath: 'src/Cart.tsx', lineNumber: 4, columnNumber: 3 }
const report = annotation({
  targets: [
    {
      source,
      sourceStack: [source],
      componentPath: ['CartTotal'],
      element: { tagName: 'b', text: 'Total', html: '<b>Total</b>', selector: '#total' },
      anchor: { within: [], sites: [['site-tag', 1]], traits: {}, rivals: [] },
      rendering: { frames: [{ source }] },
    },
  ],
  messages: [
    { author: { kind: 'person' }, body: 'Thanks' },
    { author: { kind: 'agent' }, body: 'Which column?' },
  ],
  waitingOn: 'person',
  file: { path: 'docs/cart.md', line: 1 },
  gesture: { kind: 'move', from: { parent: { source: 'src/Cart.tsx:3:1' } } },
  picture: '.pinloop/pictures/k3f9x2-0123456789.png',
  run: 'run-name',
  preview: 'run-name',
  build: { commit: 'abc1234' },
  recent: [{ text: 'RangeError' }],
  triage: { summary: 'A guess' },
  cluster: { id: 'cluster-id' },
  reporter: { id: 'r1', email: 'reporter@example.com' },
})

const EVERYONE = ['owner', 'guest', 'review', 'submit']
const TEAM = ['owner', 'guest', 'review']

test.each([
  ['the note', EVERYONE, report.note],
  ['the element', EVERYONE, '#total'],
  ['a reply by a person', EVERYONE, 'Thanks'],
  ['a reply by an agent', TEAM, 'Which column?'],
  ['the wait for an answer', TEAM, '"waitingOn":"person"'],
  ['a source file', TEAM, 'src/Cart.tsx'],
  ['a source tag', TEAM, 'site-tag'],
  ['a component', TEAM, 'CartTotal'],
  ['a document', TEAM, 'docs/cart.md'],
  ['the folder of the picture', TEAM, '.pinloop'],
  ['the run', TEAM, 'run-name'],
  ['the commit', TEAM, 'abc1234'],
  ['a recent event', TEAM, 'RangeError'],
  ['the triage', TEAM, 'A guess'],
  ['the cluster', TEAM, 'cluster-id'],
  ['the email of the reporter', ['owner', 'guest', 'submit'], 'reporter@example.com'],
])('%s, however deep in a response, reaches only %j', (_, audiences, text) => {
  const response = { runs: [{ annotation: report }] }
  expect(EVERYONE.filter((it) => toJsonFor(it, response).includes(text))).toEqual(audiences)
})

test('to its reporter, a closed report waits on nobody and has no picture that it lacks', () => {
  const closed = annotation({ status: 'resolved', waitingOn: null })
  expect(redactFor(closed, 'submit')).toEqual(closed)
})
