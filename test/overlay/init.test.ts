import { expect, test } from 'vitest'
import { vite } from '../support/dev-server.ts'
import { fixtureApp, PAGE_FILES, serve, sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  clipboard,
  noteField,
  pick,
  pin,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()
const main = (call) => `import { init } from 'pinloop'\n${call}\n${PAGE_FILES['src/main.tsx']}`
const app = sharedApp({
  app: 'awkward',
  plugins: 'react()',
  files: { 'src/main.tsx': main('window.init = init') },
})

async function open() {
  const page = await openPage(app.server.url)
  await page.locator('#title').waitFor()
  return page
}

test('init is idempotent, and destroy leaves nothing behind', async () => {
  const page = await open()
  const session = await page.context().newCDPSession(page)
  async function traces() {
    const listeners = []
    for (const expression of ['window', 'document']) {
      const { result } = await session.send('Runtime.evaluate', { expression })
      const found = await session.send('DOMDebugger.getEventListeners', {
        objectId: result.objectId!,
      })
      listeners.push(found.listeners.map(({ type }) => type).toSorted())
    }
    return [
      listeners,
      await page.evaluate(() => [
        document.documentElement.outerHTML,
        document.adoptedStyleSheets.length,
        typeof window.pinloop,
      ]),
    ]
  }
  // Playwright adds listeners of its own the first time that it waits.
  await page.waitForFunction(() => window.init)
  const before = await traces()
  expect(await page.evaluate(() => init() === init({ accent: 'teal' }))).toBe(true)
  await annotate(page, page.locator('#title'), 'Kept')
  await expect
    .poll(() => page.evaluate(async () => (await window.pinloop.list())[0].picture))
    .toBe('browser')
  await startPicking(page)
  expect(await page.locator('pinloop-overlay').count()).toBe(1)
  await page.evaluate(() => init().destroy())
  expect(await traces()).toEqual(before)

  await page.evaluate(() => void init())
  await pin(page, 1).waitFor()
})

test('with no server, notes stay in the browser, reach other tabs, and can be collected', async () => {
  const page = await open()
  const other = await page.context().newPage()
  await other.goto(app.server.url)
  for (const tab of [other, page]) await tab.evaluate(async () => void (await init().list()))
  await annotate(page, page.locator('#title'), 'Local')
  await pin(other, 1).waitFor()
  await page.reload()
  await page.evaluate(() => void init())
  await button(page, 'Collect').click()
  await toast(page, 'Copied 1 annotation').waitFor()
  expect(await clipboard(page)).toContain('Note: Local')
  expect(await button(page, 'Run').count()).toBe(0)
})

test('onSubmit gets each note, and if it fails the note stays in its field', async () => {
  const page = await open()
  await page.evaluate(() => {
    window.submitted = []
    init({
      onSubmit: async ({ note }) =>
        submitted.push(note) === 1 && Promise.reject(new Error('Our API is down')),
    })
  })
  await startPicking(page)
  await pick(page, page.locator('#title'))
  await page.keyboard.type('To the app')
  await page.keyboard.press('Enter')
  await toast(page, 'Our API is down').waitFor()
  await noteField(page).press('Enter')
  await pin(page, 1).waitFor()
  expect(await page.evaluate('submitted')).toEqual(['To the app', 'To the app'])
})

test('events reach listeners, and one that throws breaks nothing', async () => {
  const page = await open()
  await page.evaluate(() => {
    window.heard = []
    for (const type of ['added', 'replied', 'resolved', 'opened', 'closed', 'error']) {
      init().on(type, () => {
        throw new Error('A bad listener')
      })
      init().on(type, () => heard.push(type))
    }
  })
  await annotate(page, page.locator('#title'), 'Heard')
  await page.evaluate(async () => {
    const [{ id }] = await window.pinloop.list()
    await window.pinloop.reply(id, 'Again')
    await window.pinloop.resolve(id)
    await init({ onCollect: () => Promise.reject(new Error('No')) }).add('Second')
    await window.pinloop.collect()
  })
  await expect
    .poll(() => page.evaluate('heard'))
    .toEqual(['opened', 'added', 'closed', 'replied', 'resolved', 'added', 'error'])
})

test('an export is imported whole, into a browser or a store, and only once', async () => {
  const page = await open()
  await page.evaluate(() => void init())
  await annotate(page, page.locator('#title'), 'Travels')
  await expect
    .poll(() => page.evaluate(async () => (await window.pinloop.list())[0].picture))
    .toBe('browser')
  await page.evaluate(async () =>
    window.pinloop.reply((await window.pinloop.list())[0].id, 'With a reply'),
  )
  await button(page, 'Annotations').click()
  await button(page, 'Settings').click()
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export JSON').click(),
  ])
  const file = await download.path()
  const [{ updatedAt: _updatedAt, picture: _picture, ...original }] = await page.evaluate(() =>
    window.pinloop.list(),
  )

  const other = await open()
  await other.evaluate(async () => void (await init().list()))
  await button(other, 'Annotations').click()
  await button(other, 'Settings').click()
  await other.locator('input[type=file]').setInputFiles(file)
  await pin(other, 1).waitFor()
  await expect
    .poll(() => other.evaluate(() => window.pinloop.list()))
    .toMatchObject([{ ...original, picture: 'browser' }])
  await expect(
    other.evaluate(() => window.pinloop.importJson('{ "annotations": [{}] }')),
  ).rejects.toThrow('annotations.0.note')

  expect([await app.sandbox.json('import', file), await app.sandbox.json('import', file)]).toEqual([
    { imported: 1, skipped: 0 },
    { imported: 0, skipped: 1 },
  ])
  expect(await app.sandbox.json('list')).toMatchObject([
    { ...original, picture: expect.stringMatching(/\.png$/) },
  ])
})

test('in production it is off unless asked for', async () => {
  const sandbox = fixtureApp({
    app: 'awkward',
    plugins: 'react()',
    files: { 'src/main.tsx': main('init(); window.init = init') },
  })
  await vite(sandbox, ['build'])
  const page = await openPage((await serve(sandbox, { args: ['preview'] })).url)
  await page.locator('#title').waitFor()
  expect(await page.evaluate(() => typeof window.pinloop)).toBe('undefined')
  await page.evaluate(() => void init({ enabled: true }))
  await button(page, 'Pinloop').waitFor()
})
