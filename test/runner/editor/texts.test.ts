import { expect, test } from 'vitest'
import { addGesture, editedApp, retext } from '../../support/editing.ts'

const app = editedApp({ app: 'texts' })

const HOSTILE = `a <b> {c} "d" 'e' \`f\` \${g} &amp; \\n`

/** Columns: where the text is written, selector, new text, and the expected added source line. */
const ALONE = [
  ['its own JSX', '#own', 'Hello', '<h1 id="own">Hello</h1>'],
  ['the children at a call site', '#again', 'Order', '<Button id="again">Order</Button>'],
  ['a prop at a call site', '#prop', 'Offer', '<Badge id="prop" label="Offer" />'],
  ['a default that others use', '#default', 'Fresh', '<Badge id="default" label="Fresh" />'],
  ['a constant that others show', '#constant', 'Oven', '<h2 id="constant">Oven</h2>'],
  [
    'an imported object',
    '#nested',
    'Legal',
    "export const FOOTER = { legal: { imprint: 'Legal' } }",
  ],
  [
    'a JSON file',
    '#json',
    'Is it "food safe"?',
    '{ "faq": [{ "question": "Is it \\"food safe\\"?" }] }',
  ],
  ['a Map', '#map', 'Tiny', "export const SIZES = new Map([['s', 'Tiny']])"],
  [
    'a template',
    '#template',
    'You chose 3 things',
    '<p id="template">{`You chose ${count} things`}</p>',
  ],
  ['JSX beside an expression', '#mixed', 'Sum: 3 euros', '<p id="mixed">Sum: {count} euros</p>'],
  ['one branch', '#branch', 'Some', `<p id="branch">{count > 9 ? 'Many' : 'Some'}</p>`],
  [
    'an entry that has the same words as another',
    '#bowl i',
    'Sold',
    "{ id: 'bowl', name: 'Bowl', state: 'Sold', price: 18 },",
  ],
  [
    'data that is loaded into state',
    'article:last-of-type',
    'Summer',
    "export const loadNews = async () => [{ title: 'Summer' }]",
  ],
  ["a library table's heading", 'th:nth-child(2)', 'Town', "{ title: 'Town', dataIndex: 'city' },"],
  [
    "a library table's row",
    'tr:nth-child(2) td:nth-child(2)',
    'Gouda',
    "{ key: 2, name: 'Second guest', city: 'Gouda' },",
  ],
  ["a column's render function", '.guest', 'Host', "{ key: 1, name: 'Host', city: 'Delft' },"],
]

test.each(ALONE)(
  'a text in %s is changed for that element alone',
  async (_, selector, text, line) => {
    const { page, lines, reason } = await app.change(selector, retext(text))
    expect([reason, lines.slice(1)]).toEqual(['', [`+ ${line}`]])
    await expect.poll(() => page.locator(selector).first().textContent()).toBe(text)
  },
)

test.each(['#own', '#prop', '#nested', '#json', '#default'])(
  'markup, quotes and braces stay text in %s',
  async (selector) => {
    const { page } = await app.change(selector, retext(HOSTILE))
    await expect.poll(() => page.textContent(selector)).toBe(HOSTILE)
  },
)

test('the same holds in a template', async () => {
  const { page } = await app.change('#template', retext(`${HOSTILE} 3 items`))
  await expect.poll(() => page.textContent('#template')).toBe(`${HOSTILE} 3 items`)
})

test('line breaks and entities in the rest of a long text stay', async () => {
  const before = app.sandbox.read('src/App.tsx')
  await app.change('#long', (_, { rendering }) => {
    const [{ text }] = rendering.texts
    return { kind: 'retext', before: text, after: text.replace('twice', 'once') }
  })
  expect(app.sandbox.read('src/App.tsx')).toBe(before.replace('twice', 'once'))
})

test.each([
  ['is in a shared component', '#hint', 'Net', 'Hint is used in 2 places'],
  ['is repeated for each entry', '#mug u', 'Take', 'repeated for each entry'],
  ['is computed', '#computed', 'Web', 'is computed'],
  ['changes in its computed part', '#template', 'You have 4 items', 'computed part'],
  ['is also compared with', 'nav span', 'About', /compares with the same words|not only to show/],
])('a text that %s is left as it is, with the reason', async (_, selector, text, why) => {
  const { status, reason, lines } = await app.change(selector, retext(text))
  expect([status, lines]).toEqual([409, []])
  expect(reason).toMatch(why)
})

test('"all of them" changes a shared origin', async () => {
  const { page } = await app.change('#constant', retext('Oven', true))
  await expect.poll(() => page.textContent('#same-constant')).toBe('Oven')
  expect(app.sandbox.git('diff', '--name-only')).toBe('src/data.ts')
})

test('a literal that has changed since the note is not written over, nor its twin', async () => {
  const id = await addGesture(await app.open(), app.server, '#mug i', retext('Sold'))
  const edited = app.sandbox.read('src/data.ts').replace('In stock', 'Soon')
  app.sandbox.write({ 'src/data.ts': edited })
  expect((await app.apply(id)).reason).toContain('has changed since the note')
  expect(app.sandbox.read('src/data.ts')).toBe(edited)
})

test('lines that were added above since the note do no harm', async () => {
  const id = await addGesture(await app.open(), app.server, '#again', retext('Order'))
  const edited = app.sandbox
    .read('src/App.tsx')
    .replace('<h1', '<Button id="new">Buy</Button>\n<h1')
  app.sandbox.write({ 'src/App.tsx': edited })
  await app.apply(id)
  expect(app.sandbox.read('src/App.tsx')).toBe(edited.replace('"again">Buy', '"again">Order'))
})

test('origins name the literal, the props at this use and how often the component is used', async () => {
  const { text, component } = await app.originsOf('#prop')
  expect(app.written(text)).toBe('src/App.tsx Sale" />')
  expect(component).toMatchObject({ name: 'Badge', props: { id: 'prop', label: 'Sale' }, uses: 3 })
})

test('Collect gains a line only where the text is written elsewhere', async () => {
  await app.originsOf('#own')
  expect((await app.sandbox.cli(['export'])).stdout).not.toContain('Text written at')
  await app.originsOf('#bowl i')
  expect((await app.sandbox.cli(['export'])).stdout).toMatch(/Text written at.*src\/data\.ts:5/)
})
