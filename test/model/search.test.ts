import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { matchesSearch } from '../../model/annotations/search.ts'
import { openStore } from '../../project/store/store.ts'
import { draft } from '../support/annotations.ts'
import { folder } from '../support/sandbox.ts'

const target = (filePath: string, componentName: string, text: string) => ({
  source: { filePath, componentName, lineNumber: 12, columnNumber: 3, exact: true },
  sourceStack: [],
  componentPath: [componentName, 'Storefront'],
  element: { tagName: 'p', text, html: '', selector: 'p' },
})

/** Saves one annotation in a real store, and returns whether the store's search and the browser's each find it. */
async function search(query: string) {
  const store = await openStore(join(folder({}).root, 'pinloop.db'))
  onTestFinished(() => store.close())
  const saved = await store.addAnnotation(
    draft({
      note: 'Élan is 50% too small',
      page: { domain: 'localhost', path: '/checkout' },
      file: { path: 'docs/design.md', line: 4 },
      targets: [target('src/Cart.tsx', 'Basket', 'Pay'), target('src/Footer.tsx', 'Links', 'Help')],
    }),
  )
  const found = await store.listAnnotations({ search: query })
  return { store: found.length === 1, browser: matchesSearch(saved, query) }
}

test.each([
  ['', true],
  ['SMALL  élan', true],
  ['e\u0301lan', true],
  ['small\0pay', true],
  ['50%', true],
  ['/checkout', true],
  ['design.md', true],
  ['basket', true],
  ['footer.tsx help', true],
  ['small large', false],
  ['5_%', false],
  ['storefront', false],
  ['cart.tsx:12', false],
])('the store and the browser agree on a search for %j', async (query, isFound) => {
  expect(await search(query)).toEqual({ store: isFound, browser: isFound })
})

test('only the browser finds a word that is typed without its accents', async () => {
  expect(await search('elan')).toEqual({ store: false, browser: true })
})
