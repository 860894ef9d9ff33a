import { expect, test } from 'vitest'
import { asCandidate, bestMatch } from '../../../model/annotations/match-element.ts'
import { pageKey } from '../../../model/page-key.ts'

const row = (traits) => ({ tag: 'b', site: 's', calls: 'c', owners: 'o', ...traits })

/**
 * Returns the index in `after` of the best match for `traits`. `rivals` are the similar elements of the
 * earlier page.
 */
function match([traits, ...rivals], after) {
  const candidates = after.map((it) => asCandidate(row(it)))
  return candidates.indexOf(
    bestMatch({ traits: row(traits), rivals: rivals.map(row), within: [], sites: [] }, candidates),
  )
}

const [ada, bo] = [
  { text: 'Remove', context: 'Ada' },
  { text: 'Remove', context: 'Bo' },
]

test.each([
  ['a reordered row is followed', [ada, bo], [bo, ada], 1],
  ['a deleted row is not its neighbour', [ada, bo], [bo], -1],
  [
    'a row with a new text keeps its key',
    [
      { key: '1', text: 'a' },
      { key: '2', text: 'b' },
    ],
    [
      { key: '2', text: 'b' },
      { key: '1', text: 'c' },
    ],
    1,
  ],
  ['another key is another record', [{ key: '1', ...ada }], [{ key: '2', ...bo }], -1],
  ['a key made up at each load does no harm', [{ key: '1', ...ada }], [{ key: '2', ...ada }], 0],
  [
    'one of two identical twins cannot be told once one is gone',
    [{ place: '1 of 2' }, { place: '2 of 2' }],
    [{ place: '1 of 1' }],
    -1,
  ],
  [
    'a list of all new texts is another list',
    [
      { text: 'a', context: 'x' },
      { text: 'b', context: 'y' },
    ],
    [
      { text: 'c', context: 'x' },
      { text: 'd', context: 'z' },
    ],
    -1,
  ],
  [
    'the same price in another record is not it',
    [{ text: '10', mark: 'oak', context: 'oak', place: '1' }],
    [{ text: '10', mark: 'elm', context: 'elm', place: '2' }],
    -1,
  ],
  [
    'a namesake in an otherwise new list is not it',
    [
      { text: '10', mark: 'oak', context: 'oak' },
      { text: '5', mark: 'elm', context: 'elm' },
    ],
    [
      { text: '5', mark: 'oak', context: 'oak' },
      { text: '5', mark: 'ash', context: 'ash' },
    ],
    -1,
  ],
  [
    'the last row left is still found',
    [
      { ...ada, mark: 'Ada' },
      { ...bo, mark: 'Bo' },
    ],
    [ada],
    0,
  ],
])('%s', (_, before, after, index) => {
  expect(match(before, after)).toBe(index)
})

test.each([
  ['/cart/', '/cart', true],
  ['/', '/#/', true],
  ['/?utm_source=mail', '/', true],
  ['/docs/a/b', '/docs/c', true],
  ['/#/orders/1', '/#/orders/2', true],
  ['/orders/1?tab=a', '/orders/2?tab=b', false],
  ['/orders', '/orders/1', false],
])('%s and %s are one page: %s', (a, b, same) => {
  const routes = ['/orders/:id', '/docs/*']
  expect(pageKey(a, routes) === pageKey(b, routes)).toBe(same)
})
