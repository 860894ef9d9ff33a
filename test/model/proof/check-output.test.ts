import { expect, test } from 'vitest'
import { newProblems } from '../../../model/proof/check-output.ts'

const OLD = "a.ts(3,1): error TS2304: Cannot find name 'x'.\n FAIL  cart.test.ts > adds tax 12ms"

test.each([
  ['the same error in another file', "b.ts(3,1): error TS2304: Cannot find name 'x'."],
  ['another error on the same line', "a.ts(3,1): error TS2304: Cannot find name 'y'."],
  ['a lint error in columns', '  4:7  error  Unexpected var  no-var'],
  ['a lint error right after its position', 'README.md:4:7 error Trailing spaces'],
  ['another failing test', ' FAIL  cart.test.ts > rounds'],
  ['a failing test in TAP', 'not ok 2 - rounds'],
  ['a failing test with a cross', ' × rounds 3ms'],
])('the change is blamed for %s', (_, line) => {
  expect(newProblems(OLD, `${OLD}\n${line}`)).toEqual([line])
})

test.each([
  ['an old failure that takes longer', OLD.replace('12ms', '1.5s')],
  ['old failures in another order', OLD.split('\n').toReversed().join('\n')],
  ['old failures with Windows line ends', `${OLD}\n`.replaceAll('\n', '\r\n')],
  ['fewer failures', OLD.split('\n')[0]],
  ['a warning', `${OLD}\n  4:7  warning  Unexpected var`],
  ['new totals', `${OLD}\nFound 2 errors.\n✖ 3 problems\nTests  1 failed | 9 passed`],
  [
    'passing tests about errors',
    `${OLD}\n ✓ shows an error\nok 3 - error page\nPASS error.test.ts`,
  ],
  ['the lines that npm adds', `${OLD}\nnpm error Lifecycle script failed`],
])('the change is not blamed for %s', (_, output) => {
  expect(newProblems(OLD, output)).toEqual([])
})
