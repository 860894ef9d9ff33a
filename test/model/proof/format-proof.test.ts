import { expect, test } from 'vitest'
import { formatFailureEvidence, summarizeProof } from '../../../model/proof/format-proof.ts'
import { unverified } from '../../../model/proof/proof.ts'

const proof = (fields) => ({ ...unverified(null), checks: [], ...fields })
const changed = (...names) => ({
  verdict: 'changed',
  elements: names.map((what) => ({ differences: [{ where: '', what, before: '1', after: '2' }] })),
})

test.each([
  ['names what changed', changed('gap'), 'Seen in the page: gap 1 → 2.'],
  [
    'names three differences in full',
    changed('a', 'b', 'c'),
    'Seen in the page: a 1 → 2, b 1 → 2, c 1 → 2.',
  ],
  [
    'counts the differences after the third',
    changed('a', 'b', 'c', 'd', 'e'),
    'Seen in the page: a 1 → 2, b 1 → 2, c 1 → 2, and 2 more.',
  ],
  [
    'adds a caveat and the number of other elements',
    { ...changed('gap'), reason: 'Not all were found.', otherCount: 2 },
    'Seen in the page: gap 1 → 2. Not all were found. 2 other elements on the page changed.',
  ],
  [
    'says that a fix to behaviour may not show',
    { verdict: 'unchanged', otherCount: 1 },
    expect.stringMatching(
      /^Unchanged: .*behaviour may not show.* 1 other element on the page changed\.$/,
    ),
  ],
  ['says what broke', { verdict: 'broken', reason: 'It is blank.' }, 'Broken: It is blank.'],
  ['says why nothing was seen', { reason: 'It needs a login.' }, 'Unverified: It needs a login.'],
])('the summary %s', (_, fields, expected) => {
  expect(summarizeProof(proof(fields))).toEqual(expected)
})

const checks = [
  { name: 'lint', status: 'passed', output: '' },
  { name: 'test', status: 'failed-before', output: 'FAIL old' },
  { name: 'types', status: 'failed', output: 'error TS2304' },
]

test.each([
  ['the reason alone if there is no more', {}, 'It broke.'],
  [
    'the output of only the checks that newly fail',
    { checks },
    'It broke.\n\ntypes:\nerror TS2304',
  ],
  [
    'the new errors of the page',
    { consoleErrors: ['One', 'Two'] },
    "It broke.\n\nThe page's new errors:\nOne\nTwo",
  ],
])('the evidence has %s', (_, fields, expected) => {
  expect(formatFailureEvidence(proof({ reason: 'It broke.', ...fields }))).toBe(expected)
})
