import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeLiteral } from '../../../runner/code/literal-escaping.ts'
import { loadScript } from '../../../runner/code/parsed-scripts.ts'

const BITS = [...'{}<>"\'`\\$&;#a é東😀'.matchAll(/./gu)]
  .map(String)
  .concat('${', '&amp;', '\\n', '</p>')
const texts = fc.array(fc.constantFrom(...BITS), { minLength: 1 }).map((bits) => bits.join(''))

const attribute = ({ openingElement }) => openingElement.attributes[0].value
const child = ({ children }) => children[0].expression

/** Columns: syntax, quote character, code that wraps the literal, and how to read the value from Babel's node. */
test.each([
  ['jsx-text', '', (it) => `<p>${it}</p>`, ({ children }) => children[0].value],
  ['jsx-attribute', '"', (it) => `<p title="${it}" />`, (node) => attribute(node).value],
  ['jsx-attribute', "'", (it) => `<p title='${it}' />`, (node) => attribute(node).value],
  ['string', '"', (it) => `<p>{"${it}"}</p>`, (node) => child(node).value],
  ['string', "'", (it) => `<p>{'${it}'}</p>`, (node) => child(node).value],
  ['template', '`', (it) => `<p>{\`${it}\`}</p>`, (node) => child(node).quasis[0].value.cooked],
])(
  'any text that is written as %s %s is read back by Babel as that text',
  (syntax, quote, around, valueIn) => {
    fc.assert(
      fc.property(texts, fc.boolean(), (text, isAsciiOnly) => {
        const written = encodeLiteral(text, { syntax }, { quote, isAsciiOnly })
        expect(valueIn(loadScript('a.tsx', around(written)).elements[0].node)).toBe(text)
      }),
      { seed: 11, numRuns: 200 },
    )
  },
)
