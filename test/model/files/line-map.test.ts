import { expect, test } from 'vitest'
import { mapPositions } from '../../../model/files/line-map.ts'

const BEFORE = '<ul>\n  <li>Tea <b>3</b></li>\n</ul>'

// Each row maps the position of the `<b>` at line 2, column 11 into an edited file.
test.each([
  ['lines are added below it', `${BEFORE}\n<p />`, [2, 11, true]],
  ['the line above it is removed', BEFORE.replace('<ul>\n', ''), [1, 11, true]],
  ['the file gets Windows line ends', BEFORE.replaceAll('\n', '\r\n'), [2, 11, true]],
  ['the file is indented with tabs', BEFORE.replace('  ', '\t'), [2, 10, true]],
  ['text is added before it on its line', BEFORE.replace('Tea', 'Green Tea'), [2, 17, false]],
  ['its tag is replaced', BEFORE.replace('<b>3</b>', '<i>3</i>'), [2, null, false]],
  ['the file is emptied', '', [1, null, false]],
])('a position is mapped when %s', (_, after, [line, column, exact]) => {
  expect(mapPositions(BEFORE, after)({ line: 2, column: 11 })).toEqual({ line, column, exact })
})

test('a position without a column stays without one', () => {
  const map = mapPositions(BEFORE, `\n${BEFORE}`)
  expect(map({ line: 2, column: null })).toEqual({ line: 3, column: null, exact: true })
})
