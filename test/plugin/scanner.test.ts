import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scanWithBabel } from '../../plugin/tagging/scanner/babel-scan.ts'
import { scanQuickly } from '../../plugin/tagging/scanner/index.ts'

const one = fc.constantFrom
/** Joins generated parts into source text. */
const text = (parts: TemplateStringsArray, ...holes) =>
  fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values))
const some = (part, separator, maxLength = 3) =>
  fc.array(part, { maxLength }).map((parts) => parts.join(separator))

const gap = one(' ', ' ', '\n', '\r\n\t', ' /* <i> */ ', ' // <i/> "\n')
const name = one('App', 'Row', 'item', 'render', 'Élan', '$x', 'FAQ')
const tag = one('div', 'Row', 'motion.div', 'my-element', 'svg:path', 'T')
const type = one(
  'string',
  'A<B, C<D>>',
  '{ a: 1; b?: "<i>" }',
  '<T>(a: T) => T',
  'A[] | null',
  '(a: A, b: B) => void',
  'void',
  'typeof a',
  '[A, B]',
)
const generics = one('', '', '<T,>', '<T extends A<B>, U = {}>')
const atom = one(
  'a',
  'a.b',
  '1',
  '1.',
  '.5',
  '"<b>"',
  "'\\'</b>'",
  '/<b>[/"]/g',
  '`<b>`',
  'a!',
  'a++',
  'a.return',
  'a?.in',
  '"😀"',
  'null',
)

const { program } = fc.letrec((tie) => {
  const [expression, element, body, callable] = ['expression', 'element', 'body', 'callable'].map(
    tie,
  )
  const nested = (...choices) =>
    fc.oneof({ maxDepth: 5, depthIdentifier: 'code', depthSize: 'large' }, ...choices)
  const attribute = fc.oneof(
    one(' key="k"', ' on', ' a-b="x > \\"', " c='{'", ' {...rest}', ' /* > */ d = "e"', ' x=<i />'),
    text` ${one('key', 'value')}={${expression}}`,
  )
  const child = nested(
    one("it's", ' // text ', '"', '😀\n', '{/* <i> */}', '&lt;', '`'),
    element,
    text`{${expression}}`,
  )
  const statement = nested(
    one(
      'type F = <T>(a: T) => T',
      'interface I { <T>(a: T): T; b: A<B, C> }',
      'a = b < c',
      'let z: A<B>',
    ),
    text`{ const ${name}${fc.oneof(one(''), text`: ${type}`)} =${gap}${expression} }`,
    text`var ${name} = ${callable}`,
    text`var ${name} = ${expression}, ${name} = ${expression}`,
    text`a.${name} = ${expression}`,
    text`{ function ${name}${generics}(a = ${expression}): ${type} ${body} }`,
    text`{ class ${name} extends B<C, D> { x = ${expression}; render() ${body} } }`,
    text`if (${expression}) /<b>/.test(a); else ${body}`,
    text`switch (a) { case ${atom}: return ${element} }`,
    text`return (${gap}${expression})`,
  )
  return {
    element: nested(
      text`<${tag}${one('/>', ' />', '\n/>')}`,
      tag.chain((it) => text`<${one(it)}${some(attribute, '')}>${some(child, '')}</${one(it)}>`),
      text`<Row<A<B>, C>${some(attribute, '')} />`,
      text`<>${some(child, '')}</>`,
    ),
    callable: fc.oneof(
      text`${one('', 'async ')}${generics}(a)${one('', ': A<B, C>', ': { a: 1 }')} =>${gap}${element}`,
      text`(a = ${expression}) => ${body}`,
      text`a => (${expression})`,
      text`function ${fc.oneof(one(''), name)}() ${body}`,
      text`class { render() ${body} }`,
    ),
    expression: nested(
      atom,
      element,
      element,
      callable,
      text`(${expression}) ${one('<', '>', '/', '&&', '<<', '<=', '+', 'in')}${gap}(${expression})`,
      text`${atom} ${one('/', '&&', '<', '||')} ${atom}`,
      text`a ?${gap}${element} : ${expression}`,
      text`${one('memo', 'React.forwardRef<A, B>', 'a.map', 'useMemo', 'new A', 'a?.b', 'f(a)')}(${expression}, ${expression})`,
      text`[${some(expression, ', ')}]`,
      text`({ ${one('a', 'Row', 'class', 'function', 'in')}: ${expression}, b() ${body} })`,
      text`\`<b>\${${expression}}\``,
      text`((${expression}) as ${type})`,
    ),
    body: text`{${gap}${some(statement, ';\n')}${gap}}`,
    program: text`${one('', '\ufeff', '"use client"\n')}function main() {${gap}${fc.array(statement, { minLength: 2, maxLength: 5 }).map((it) => it.join(';\n'))}${gap}}`,
  }
})

test('on generated programs, the quick scanner finds what Babel finds or hands over to it', () => {
  const seen = { valid: 0, answered: 0, sites: 0, named: 0 }
  fc.assert(
    fc.property(program, (code) => {
      const quick = scanQuickly(code, true)
      const reference = scanWithBabel(code, true)
      if (!reference) return
      seen.valid += 1
      if (!quick) return
      seen.answered += 1
      seen.sites += quick.length
      seen.named += quick.filter(({ componentName }) => componentName).length
      expect(quick).toEqual(reference)
    }),
    { seed: Number(process.env.SEED ?? 20261221), numRuns: 2000 },
  )
  // The comparison is meaningful only if most generated programs are valid and the scanner handles them itself.
  expect(seen.valid).toBeGreaterThan(1400)
  expect(seen.answered / seen.valid).toBeGreaterThan(0.9)
  expect(seen.sites).toBeGreaterThan(5000)
  expect(seen.named).toBeGreaterThan(1000)
})

test('on broken programs, the quick scanner ends and does not throw', () => {
  fc.assert(
    fc.property(program, fc.nat(), fc.nat(20), (code, from, length) => {
      const at = from % code.length
      expect(() => scanQuickly(code.slice(0, at) + code.slice(at + length), true)).not.toThrow()
    }),
    { seed: 1, numRuns: 1000 },
  )
})

test.each([
  ['function Card() { return items.map(() => <a />) }', 'Card'],
  ['const Card: FC<A, B> = memo(forwardRef<A, B>((a, b) => <a />))', 'Card'],
  ['const Outer = memo(function Inner() { return <a /> })', 'Inner'],
  ['Card.Header = () => <a />', 'Header'],
  ['class Card extends A<B, C> { render() { return <a /> } }', 'Card'],
  ['const ROWS = list.map(() => <a />)', null],
  ['const Icon = <a />', null],
  ['const Card = () => 1\nrender(<a />)', null],
  ['function Card(): { a: 1 } { return 1 } render(<a />)', null],
])('in %j the component is %s', (code, componentName) => {
  expect(scanQuickly(code, true)).toMatchObject([{ componentName }])
  expect(scanWithBabel(code, true)).toMatchObject([{ componentName }])
})

test('if the tokens are ambiguous, the quick scanner leaves the file to Babel', () => {
  const code = 'if (a) {} /<b>/.test(c); x = <i />'
  expect(scanQuickly(code, true)).toBeNull()
  expect(scanWithBabel(code, true)).toMatchObject([{ name: 'i' }])
})
