import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { copyShop, linkPackages, startDevServer, type DevServer } from '../support/dev-server.ts'
import {
  annotate,
  button,
  clipboard,
  pick,
  pin,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'
import { createSandbox } from '../support/sandbox.ts'

const openPage = withBrowser()
// Not a git repository, and with no agent.
const shop = createSandbox()
let server: DevServer

beforeAll(async () => {
  copyShop(shop)
  linkPackages(shop)
  shop.write({
    'vite.config.ts': shop
      .read('vite.config.ts')
      .replace('plugins', "server: { allowedHosts: ['.test'] }, plugins"),
  })
  server = await startDevServer(shop)
})
beforeEach(async () => {
  for (const { id } of (await server.api('GET', '/annotations?status=open')).json().annotations) {
    await server.api('POST', `/annotations/${id}/resolve`)
  }
})
afterAll(async () => {
  await server.stop()
  shop.remove()
})

const openNotes = async () => (await shop.json('list', '--status', 'open')).map(({ note }) => note)

test('the UI loads on first use, and leaves the app’s DOM, props and DevTools alone', async () => {
  const page = await openPage(server.url)
  const scripts = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .filter((name) => name.includes('/overlay/')),
    )
  const traces = () =>
    page.evaluate(() => {
      const heading = document.querySelector('h1')!
      const props = Object.entries(heading).find(([key]) => key.startsWith('__reactProps'))![1]
      return {
        html: document.head.innerHTML + document.body.outerHTML,
        props: Reflect.ownKeys(props),
        renderers: __REACT_DEVTOOLS_GLOBAL_HOOK__.renderers.size,
        sheets: document.adoptedStyleSheets.length,
      }
    })
  await button(page, 'Pinloop').waitFor()
  await page.locator('h1').waitFor()
  const before = await traces()
  expect(await scripts()).toHaveLength(1)
  expect(before.props).toEqual(['children'])
  expect(await page.locator('body').innerHTML()).not.toContain('pinloop')

  await button(page, 'Pinloop').click()
  await page.getByRole('button', { name: 'Annotate', pressed: true }).waitFor()
  await page.keyboard.press('Escape')
  expect((await scripts()).length).toBeGreaterThan(1)
  expect(await traces()).toEqual(before)
  expect(page.problems).toEqual([])
})

test('outside a git repository, annotating and Collect work, and Run says what it needs', async () => {
  const page = await openPage(server.url)
  await annotate(page, page.locator('h1'), 'Make it <b>bold</b>')
  await button(page, 'Collect').click()
  await toast(page, 'Copied 1 annotation').waitFor()
  expect(await clipboard(page)).toContain(
    'Note: Make it <b>bold</b>\nSource: src/catalog/Catalog.tsx:8:7\n',
  )
  await button(page, 'Run').click()
  await toast(page, 'A run needs a git repository').waitFor()
})

test('picking sets off nothing in the app, and goes on until Escape', async () => {
  const page = await openPage(server.url)
  await button(page, 'Sold out').waitFor()
  await startPicking(page)
  for (const [index, name] of ['Add to cart', 'Sold out'].entries()) {
    await pick(page, button(page, name).first())
    await page.keyboard.type(name)
    await page.keyboard.press('Enter')
    await pin(page, index + 1).waitFor()
  }
  await page.keyboard.press('Escape')
  expect(await openNotes()).toEqual(['Add to cart', 'Sold out'])
  await button(page, 'Add to cart').first().click()
  expect(await page.locator('.header .count').textContent()).toBe('4')
})

test('a note can be written inside a modal dialog, which stays open', async () => {
  const page = await openPage(`${server.url}/cart`)
  await button(page, 'Check out').click()
  await annotate(page, button(page, 'Place order'), 'Say "Pay".')
  await pin(page, 1).waitFor()
  expect(await page.locator('dialog:modal').count()).toBe(1)
  await button(page, 'Cancel').click()
  await pin(page, 1).waitFor({ state: 'detached' })
  await button(page, 'Collect').click()
  await toast(page, 'Copied 1 annotation').waitFor()
})

test('a pin shows on its own page only, and never on the look-alike of a deleted row', async () => {
  const page = await openPage(`${server.url}/cart`)
  await annotate(page, page.locator('tbody tr:first-child .button').last(), 'Bigger')
  await page.getByRole('link', { name: 'Shop' }).click()
  await pin(page, 1).waitFor({ state: 'detached' })
  await page.goBack()
  await pin(page, 1).waitFor()
  await button(page, 'One Morning mug less').click({ clickCount: 2 })
  await pin(page, 1).waitFor({ state: 'detached' })
  const [{ id }] = await shop.json('list', '--status', 'open')
  expect(await page.evaluate((it) => window.pinloop.locate(it), id)).toEqual([null])
})

test('a pin opens its thread, where the person answers and resolves', async () => {
  const page = await openPage(server.url)
  await annotate(page, page.locator('h1'), 'Warmer')
  const [{ id }] = await shop.json('list', '--status', 'open')
  await shop.cli(['reply', id, 'The <i>words</i> or the colour?'])
  await pin(page, 1, 'Waiting for you').click()
  await page.getByText('The <i>words</i> or the colour?').waitFor()
  await page.keyboard.type('The words')
  await page.keyboard.press('Enter')
  await pin(page, 1, 'Open').waitFor()
  await button(page, 'Resolve').click()
  await pin(page, 1).waitFor({ state: 'detached' })
  expect(await shop.json('show', id)).toMatchObject({
    status: 'resolved',
    messages: [{}, { body: 'The words' }],
  })
})

test('another device can leave a note, which the owner approves, and can be paired', async () => {
  const address = `http://phone.test:${server.port}`
  const phone = await openPage(address, { permissions: [] })
  await annotate(phone, phone.locator('h1'), 'From my phone')
  await pin(phone, 1, 'Needs approval').waitFor()
  expect(await button(phone, 'Run').count()).toBe(0)

  const desktop = await openPage(server.url)
  await pin(desktop, 1).click()
  await button(desktop, 'Approve for the agent').click()
  await pin(phone, 1, 'Open').waitFor()

  await phone.goto(address + /\/__pinloop\/pair#\S+/.exec(server.output())![0])
  // Plain HTTP has no clipboard API, so this takes the fallback.
  await button(phone, 'Collect').click()
  await toast(phone, 'Copied 1 annotation').waitFor()
  expect(await clipboard(desktop)).toContain('Note: From my phone')
})

test('with no agent installed, Run says how to get one', async () => {
  shop.commitAll()
  const port = server.port
  await server.stop()
  server = await startDevServer(shop, { port })
  const page = await openPage(server.url)
  await annotate(page, page.locator('h1'), 'Shorter')
  await button(page, 'Run').click()
  await toast(page, 'npm install -g @anthropic-ai/claude-code').waitFor()
  expect(await page.evaluate(async () => (await window.pinloop.collect()).annotations.length)).toBe(
    1,
  )
})
