// Tests the built-in editor on code in which the obvious edit would be wrong.
import { expect, test } from 'vitest'
import { addGesture, editedApp, remove, restyle, retext, styleOf } from '../../support/editing.ts'

const app = editedApp({ app: 'traps', plugins: 'react(), tailwind(), pinloop()' })

const BLUE = 'rgb(1, 2, 203)'

test.each([
  ['an entry that is paired with another list', '#plans li', remove(), 'by position'],
  ['an entry of a prop that is shown twice', '#first li', remove(), 'also used'],
  ['a child that its parent clones', 'input', remove(), 'reads its children'],
  ['an element that is looked up by its id', 'canvas', remove(), 'looked up'],
  ['a class in a map that others look up', '#state', restyle({ color: BLUE }), 'used in 2 places'],
  [
    'a class that would go to two elements',
    '#twice',
    restyle({ margin: '8px' }),
    'used in 2 places',
  ],
  ['a text that makes an address', '#page', retext('Plans'), 'not only to show'],
  ['the text of an option with no value', 'option', retext('Big'), 'has no value'],
  ['a text that would be another entry’s key', '#sizes li', retext('Large'), 'their key'],
])('%s is left as it is', async (_, selector, gesture, why) => {
  const { reason, lines } = await app.change(selector, gesture)
  expect([reason, lines]).toEqual([expect.stringContaining(why), []])
})

test('with positions for keys, a removal does not take the entry that has moved up', async () => {
  const page = await app.open()
  const ids = []
  for (const place of [1, 2])
    ids.push(await addGesture(page, app.server, `#letters li:nth-child(${place})`, remove()))
  await app.apply(ids[0])
  const { reason, lines } = await app.apply(ids[1])
  expect([reason, lines.at(-1)]).toEqual([
    expect.stringContaining('has changed'),
    "+ const LETTERS = ['B', 'C']",
  ])
})

test.each([
  ['a className that would replace the component’s own', '#fixed', { margin: '8px' }, 'padding'],
  ['a size with a line height', '#leading', { 'font-size': '18px' }, 'line-height'],
  ['a padding that the parent sets', '#child', { padding: '8px' }, 'color'],
])('%s changes that property and no other', async (_, selector, values, other) => {
  const before = await styleOf((await app.open()).locator(selector), other)
  const { page } = await app.change(selector, restyle(values))
  const [[property, value]] = Object.entries(values)
  await expect.poll(() => styleOf(page.locator(selector), property)).toBe(value)
  expect(await styleOf(page.locator(selector), other)).toBe(before)
})

test.each([
  [{ color: BLUE }, 'color: var(--new);'],
  [{ padding: '9px' }, 'color: red;\n  padding: 30px;'],
])('%j is not written over a rule that now has %j', async (values, declarations) => {
  const id = await addGesture(await app.open(), app.server, '.plain', restyle(values))
  const edited = app.sandbox.read('src/theme.css').replace('color: red;', declarations)
  app.sandbox.write({ 'src/theme.css': edited })
  expect((await app.apply(id)).reason).toContain('has changed since')
  expect(app.sandbox.read('src/theme.css')).toBe(edited)
})
