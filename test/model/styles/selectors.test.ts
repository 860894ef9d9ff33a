import { expect, test } from 'vitest'
import { splitSelectors } from '../../../model/styles/selectors.ts'

test.each([
  ['at its commas', 'a,\n  b > i,', ['a', 'b > i']],
  ['outside nested brackets only', ':is(a, :not(b, i)), p', [':is(a, :not(b, i))', 'p']],
  ['after a quoted bracket', '[title="("], p', ['[title="("]', 'p']],
  ['after an escaped comma and bracket', '.a\\,b\\[, p', ['.a\\,b\\[', 'p']],
])('a list of selectors is split %s', (_, list, expected) => {
  expect(splitSelectors(list)).toEqual(expected)
})
