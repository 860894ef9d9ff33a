import { expect, test } from 'vitest'
import { recentLines } from '../../../model/flight/format-entries.ts'
import { selectRecentEvents } from '../../../model/flight/recent.ts'

const NOW = 1_000_000
const event = (kind, text, secondsAgo) => ({ kind, text, at: NOW - secondsAgo * 1000 })

test.each([
  ['nothing if there were only navigations', [event('navigation', '/a', 1)], undefined],
  [
    'an old error but no log of the same age',
    [event('error', 'Boom', 500), event('log', 'Hi', 500)],
    ['500 s before, error: Boom'],
  ],
  ['nothing if even the error is too old', [event('error', 'Boom', 601)], undefined],
  [
    'a repeated event once, at its latest time',
    [event('log', 'Hi', 9), event('error', 'Hi', 5), event('log', 'Hi', 2)],
    ['5 s before, error: Hi', '2 s before, log: Hi (2 times)'],
  ],
  [
    'only the last three navigations',
    [...[5, 4, 3, 2].map((ago) => event('navigation', `/${ago}`, ago)), event('log', 'Hi', 1)],
    [...[4, 3, 2].map((ago) => `${ago} s before, navigation: /${ago}`), '1 s before, log: Hi'],
  ],
  ['no negative age if the clock was set back', [event('log', 'Hi', -5)], ['0 s before, log: Hi']],
])('a note gets %s', (_, entries, expected) => {
  const recent = selectRecentEvents(entries, NOW)
  expect(recent && recentLines(recent)).toEqual(expected)
})
