import { expect, onTestFinished, test } from 'vitest'
import { PNG } from '../support/annotations.ts'
import { startDevServer } from '../support/dev-server.ts'
import { sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  noteField,
  pick,
  pin,
  pinOffset,
  save,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()
const app = sharedApp({ app: 'awkward', plugins: "react(), pinloop({ routes: ['/orders/:id'] })" })
const open = (path = '/', options = {}) => openPage(app.server.url + path, options)
const expectOn = (page, element) =>
  expect.poll(() => pinOffset(pin(page, 1), element)).toBeLessThan(2)
const row = (page, name) => page.locator('li', { hasText: name }).getByRole('button')

test('a half-written note is back after a reload, and after an Escape through Undo', async () => {
  const page = await open()
  await startPicking(page)
  await pick(page, page.locator('#dry'))
  await page.keyboard.type('Half')
  await page.reload()
  await noteField(page).waitFor()
  await page.keyboard.press('Escape')
  await toast(page, 'Note discarded').getByRole('button', { name: 'Undo' }).click()
  await save(page, ' and half')
  expect(await app.annotations()).toMatchObject([
    { note: 'Half and half', targets: [{ element: { selector: '#dry' } }] },
  ])
})

test('with the server down, a note is queued, shown as queued, and arrives once', async () => {
  const page = await open()
  await page.evaluate(() => window.pinloop.list())
  await app.server.stop()
  await annotate(page, page.locator('#title'), 'While down')
  await pin(page, 1, 'Queued').waitFor()
  await page.getByText('Offline').waitFor()
  app.server = await startDevServer(app.sandbox, { port: app.server.port })
  await pin(page, 1, 'Open').waitFor()
  await page.reload()
  await pin(page, 1, 'Open').waitFor()
  expect(await app.annotations()).toMatchObject([{ note: 'While down' }])
})

test('a note whose answer was lost on the way is not added twice', async () => {
  const page = await open()
  await page.route('**/api/annotations', async (route) => {
    if (route.request().method() !== 'POST') return route.continue()
    await route.fetch()
    await route.abort()
    await page.unroute('**/api/annotations')
  })
  await annotate(page, page.locator('#title'), 'Once')
  await expect
    .poll(() => page.evaluate(async () => (await window.pinloop.list()).map(({ id }) => id.length)))
    .toEqual([6])
  expect(await app.annotations()).toHaveLength(1)
})

test('a note that is too long is refused, and stays in its field', async () => {
  const page = await open()
  await startPicking(page)
  await pick(page, page.locator('#title'))
  await noteField(page).fill('a'.repeat(20_001))
  await page.keyboard.press('Enter')
  await toast(page, 'at most 20000 characters').waitFor()
  expect(await noteField(page).inputValue()).toHaveLength(20_001)
})

test.each([
  ['/#/one', '/#/two', false],
  ['/?tab=a', '/?tab=b', false],
  ['/?a=1&b=2', '/?b=2&a=1#anchor', true],
  ['/orders/1', '/orders/2', true],
  ['/orders/1', '/orders/1/items', false],
])('a pin from %s shows on %s: %s', async (from, to, shows) => {
  const page = await open(from)
  await annotate(page, page.locator('#title'), 'Here')
  await page.evaluate(() => history.pushState(null, '', '/elsewhere'))
  await pin(page, 1).waitFor({ state: 'detached' })
  await page.evaluate((address) => history.pushState(null, '', address), to)
  const [{ id }] = await app.annotations()
  expect(await page.evaluate(async (it) => Boolean((await window.pinloop.locate(it))[0]), id)).toBe(
    shows,
  )
  await pin(page, 1).waitFor({ state: shows ? 'visible' : 'detached' })
})

test('a pin follows scrolling, resizing and a reordered list', async () => {
  const page = await open('/rows')
  await annotate(page, row(page, 'Bo'), 'This one')
  await page.mouse.wheel(0, 60)
  await page.setViewportSize({ width: 900, height: 600 })
  await page.click('#reverse')
  await expectOn(page, row(page, 'Bo'))
  await annotate(page, page.locator('#scrolled'), 'Scrolls away')
  await pin(page, 2).waitFor()
  await page.locator('#scroller').evaluate((it) => it.scrollTo(0, 200))
  await pin(page, 2).waitFor({ state: 'detached' })
})

test('a pin follows a hot update that moves lines, wraps the element and changes its text', async () => {
  const source = app.sandbox.read('src/Board.tsx')
  onTestFinished(() => app.sandbox.write({ 'src/Board.tsx': source }))
  const page = await open()
  await annotate(page, page.locator('b', { hasText: 'red' }), 'Blue')
  app.sandbox.write({
    'src/Board.tsx': `\n\n${source.replace('<b>red</b>', '<u><b className="new">deep blue</b></u>')}`,
  })
  await expectOn(page, page.locator('b.new'))
})

test('a deleted row’s note is lost, not pinned to its look-alike, and can be re-attached', async () => {
  const page = await open('/rows')
  await annotate(page, row(page, 'Bo'), 'This one')
  await expect.poll(async () => (await app.annotations())[0].picture).not.toBeNull()
  const lost = page.evaluate(
    () => new Promise((resolve) => window.pinloop.on('anchor-lost', ({ note }) => resolve(note))),
  )
  await row(page, 'Bo').click({ position: { x: 4, y: 12 } })
  expect(await lost).toBe('This one')
  expect(await pin(page, 1).count()).toBe(0)

  await button(page, 'Annotations').click()
  await button(page, /This one Lost/).click()
  await page.locator('.thread .thumbnail canvas').waitFor()
  await button(page, 'Re-attach').click()
  await row(page, 'Di').click()
  await expectOn(page, row(page, 'Di'))
  expect([
    (await app.annotations())[0].targets.length,
    await page.locator('main li').count(),
  ]).toEqual([1, 3])
})

test('when the clipboard refuses, the text is offered to copy by hand, and nothing says “Copied”', async () => {
  const page = await open()
  await annotate(page, page.locator('#title'), 'By hand')
  await page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new Error('Refused'))
    document.execCommand = () => false
  })
  await button(page, 'Collect').click()
  expect(
    await page.getByRole('dialog', { name: 'Collect' }).getByRole('textbox').inputValue(),
  ).toContain('Note: By hand')
  expect(await toast(page, 'Copied').count()).toBe(0)
})

test('an import that lost its server before the pictures is finished by importing again', async () => {
  const page = await open()
  const json = JSON.stringify({
    annotations: [{ id: 'pictured', note: 'Look' }],
    pictures: { pictured: `data:image/png;base64,${PNG}` },
  })
  const importIt = () => page.evaluate((text) => window.pinloop.importJson(text), json)
  await page.route('**/pictured/picture', (route) => route.abort(), { times: 1 })
  await expect(importIt()).rejects.toThrow('does not answer')
  expect(await importIt()).toEqual({ imported: 0, skipped: 1 })
  expect((await app.sandbox.json('show', 'pictured')).picture).toMatch(/\.png$/)
})

test('the 1,000th note is kept, and can be found', async () => {
  const annotations = Array.from({ length: 999 }, (_, index) => ({
    id: `many-${index}`,
    note: `Note ${index}`,
    page: { path: '/' },
  }))
  await app.server.api('POST', '/import', { annotations })
  const page = await open()
  await annotate(page, page.locator('#title'), 'The last')
  await page.reload()
  await pin(page, 1000).waitFor()
  await button(page, 'Annotations').click()
  await page.keyboard.type('last')
  await expect.poll(() => page.locator('.rows .note').allTextContents()).toEqual(['The last'])
  expect(await page.evaluate(async () => (await window.pinloop.collect()).annotations.length)).toBe(
    1000,
  )
})
