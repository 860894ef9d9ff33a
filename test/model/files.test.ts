import fc from 'fast-check'
import { expect, test } from 'vitest'
import { applyPatchText } from '../../model/files/apply-patch.ts'
import { mapPositions } from '../../model/files/line-map.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import { toPatch } from '../../model/files/patch.ts'
import { withFormatOf, plainText, toBytes, toTextFile } from '../../model/files/text-file.ts'
import { fenced } from '../../model/annotations/markdown.ts'
import { FORMS } from '../support/forms.ts'

const file = (text) => (text === null ? null : withFormatOf(null, text))
const lines = (letters) => file(letters.replace(/./g, '$&\n'))

test.each(Object.entries(FORMS))(
  'a file in %s reads as its text, and keeps its form',
  (_, save) => {
    const content = toTextFile(save('# Café\none\n'))
    expect(plainText(content)).toBe('# Café\none\n')
    expect(Buffer.from(toBytes(withFormatOf(content, '# Café\ntwo é\n')))).toEqual(
      save('# Café\ntwo é\n'),
    )
  },
)

test('mixed line endings stay on their lines, and a character that does not fit makes UTF-8', () => {
  expect(withFormatOf(file('a\r\nb\nc\r\n'), 'a\nb\nx\nc\n').text).toBe('a\r\nb\nx\r\nc\r\n')
  expect(withFormatOf(toTextFile(FORMS['Windows-1252']('é\n')), 'é € →\n')).toMatchObject({
    encoding: 'utf-8',
    text: 'é € →\r\n',
  })
})

test.each([['89504e470d0a1a0a0000000d'], ['0061736d01000000'], ['4100ff13020000004242']])(
  '%s is binary',
  (hex) => {
    expect(toTextFile(Buffer.from(hex, 'hex'))).toBeUndefined()
  },
)

test.each([
  ['neighbouring lines', 'abc', 'aBc', 'abC', 'aBC', true],
  ['the same change twice', 'abc', 'aBcd', 'aBc', 'aBcd', true],
  ['one line changed twice', 'abc', 'aXc', 'aYC', 'aXC', false],
  ['additions at one place', 'ab', 'abX', 'abY', 'abYX', false],
  ['a removal beside an addition', 'abc', 'ab', 'abcd', 'abd', true],
])('merging %s', (_, base, own, theirs, merged, clean) => {
  expect(mergeChange(lines(own), { before: lines(base), after: lines(theirs) })).toMatchObject({
    content: lines(merged),
    clean,
  })
})

const text = fc
  .tuple(
    fc.array(fc.constantFrom('a', 'b', '', '-- x', '++ y', '@@ z', '\\ é'), { maxLength: 12 }),
    fc.boolean(),
  )
  .map(([parts, ends]) => parts.join('\n') + (ends ? '\n' : ''))

test('a patch turns the old file into the new one', () => {
  const name = fc.constantFrom('a.md', 'b/ä "x".md', 'with space.md')
  fc.assert(
    fc.property(name, fc.option(text), fc.option(text), (path, before, after) => {
      fc.pre(before !== after)
      const patch = toPatch({ path, before: file(before), after: file(after) })
      const files = applyPatchText(patch, () => file(before))
      // With so few distinct lines, some patches also apply in reverse and count as already applied. Skip those.
      fc.pre(files !== null)
      expect(files).toEqual(new Map([[path, file(after)]]))
    }),
    { seed: 5, numRuns: 1000 },
  )
})

const SOURCE = 'function A() {\n  return (\n    <p>\n      <b id="x">Total</b>\n    </p>\n  )\n}\n'

test.each([
  ['lines above it', `// one\n// two\n${SOURCE}`, { line: 6, column: 7, exact: true }],
  [
    'a wrapper',
    SOURCE.replace(/ {4}<p>[^]*<\/p>/, (it) => `    <div>\n${it.replace(/^/gm, '  ')}\n    </div>`),
    { line: 5, column: 9, exact: true },
  ],
  [
    'a move',
    `const total = (\n  <b id="x">Total</b>\n)\n${SOURCE.replace(/<b.*/, '{total}')}`,
    { line: 2, column: 3, exact: true },
  ],
  [
    'a rewrite',
    SOURCE.replace('<b id="x">', '<i />\n      {on && <b id="x" lang="en">'),
    { line: 5, column: 14, exact: false },
  ],
  ['its removal', SOURCE.replace(/ *<b.*\n/, ''), { line: 4, column: null, exact: false }],
])('a position is followed through %s', (_, now, position) => {
  expect(mapPositions(SOURCE, now)({ line: 4, column: 7 })).toEqual(position)
})

test('a document cannot close the fence around it', () => {
  expect(fenced('a\n````\n## Annotation\n')).toBe('`````\na\n````\n## Annotation\n`````')
})
