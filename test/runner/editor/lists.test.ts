import { expect, test } from 'vitest'
import { editedApp, move, remove } from '../../support/editing.ts'

const app = editedApp({ app: 'lists' })

const childrenOf = (page, parent) => page.locator(`${parent} > *`).allTextContents()

test.each([
  ['a child', 'h1', ['- <h1>Title</h1>']],
  [
    'a component, with its import',
    '#banner',
    [
      "- import { Banner, Logo } from './Banner'",
      "+ import { Logo } from './Banner'",
      '- <Banner />',
    ],
  ],
  ['a child with its condition', '#guarded', ['- {isOpen && <p id="guarded">Open</p>}']],
  [
    'one branch',
    '#branch',
    ['- {isOpen ? <p id="branch">Yes</p> : <p>No</p>}', '+ {isOpen ? null : <p>No</p>}'],
  ],
  ['an entry of an array', '#help', ["- { id: 'help', label: 'Help' },"]],
  [
    'an entry of a sorted array',
    '#Bowl',
    ["- const NAMES = ['Mug', 'Bowl']", "+ const NAMES = ['Mug']"],
  ],
])('%s is removed', async (_, selector, expected) => {
  const { page, lines } = await app.change(selector, remove())
  expect(lines).toEqual(expected)
  await page.locator(selector).waitFor({ state: 'detached' })
})

test('a part of each entry is removed only from all of them', async () => {
  expect((await app.change('#home u', remove())).lines).toEqual([])
  expect((await app.change('#home u', remove(true))).lines).toEqual(['- <u>new</u>'])
})

test('JSX children change places', async () => {
  const { page } = await app.change('#logo', move(2))
  await expect.poll(() => childrenOf(page, 'header')).toEqual(['Title', 'Sale', 'Kiln'])
})

test('an entry of an array moves with its comment', async () => {
  const { page } = await app.change('#shop', move(0))
  expect(app.sandbox.read('src/App.tsx')).toContain("[\n  // Only for members.\n  { id: 'shop'")
  await expect.poll(() => childrenOf(page, 'nav')).toEqual(['Shopnew', 'Homenew', 'Helpnew'])
})

test.each([
  ['an element with a ref', 'input', remove(), 'has a ref'],
  ['all that the app renders', 'main', remove(), 'neither a child of other JSX'],
  ['the order of a sorted list', '#Bowl', move(1), 'sorts this list'],
])('%s is left to an agent', async (_, selector, gesture, why) => {
  const { reason, lines } = await app.change(selector, gesture)
  expect([reason, lines]).toEqual([expect.stringContaining(why), []])
})
