import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fixtureApp, serve, sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  centreOf,
  drag,
  pick,
  pin,
  positionOf,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()
const app = sharedApp({ app: 'awkward' })
const open = (path = '/', options = {}) => openPage(app.server.url + path, options)
const rows = (page) => page.locator('.rows .note').allTextContents()
const toolbar = (page) => page.getByRole('toolbar', { name: 'Pinloop' })

test('a thread is edited, deleted and brought back, resolved and reopened, live in another tab', async () => {
  const page = await open()
  await annotate(page, page.locator('#title'), 'First')
  const other = await open()
  await pin(other, 1).waitFor()
  await button(other, 'Annotations').click()

  await pin(page, 1).click()
  await button(page, 'Edit').click()
  await page.keyboard.type(' words')
  await page.keyboard.press('Enter')
  await expect.poll(() => rows(other)).toEqual(['First words'])
  await button(page, 'Delete').click()
  await expect.poll(() => rows(other)).toEqual([])
  expect(await app.annotations()).toEqual([])
  await toast(page, 'Annotation deleted').getByRole('button', { name: 'Undo' }).click()
  await button(other, /First words/).click()
  await button(other, 'Resolve').click()
  await pin(page, 1).waitFor({ state: 'detached' })
  await button(other, 'Reopen').click()
  await pin(page, 1, 'Open').waitFor()
})

test('the list is searched and filtered, and jumps to an element on another page', async () => {
  const page = await open('/rows')
  await page
    .locator('#far')
    .evaluate((it) => window.pinloop.add('Far away', { elements: [it], category: 'bug' }))
  await page.goto(app.server.url)
  await annotate(page, page.locator('#title'), 'Café title')
  await page.evaluate(async () => window.pinloop.resolve((await window.pinloop.add('Old')).id))
  await button(page, 'Annotations').click()
  await expect.poll(() => rows(page)).toEqual(['Café title'])
  await page.getByLabel('Pages').selectOption('All pages')
  await page.getByLabel('Status').selectOption('Any status')
  expect(await rows(page)).toEqual(['Far away', 'Café title', 'Old'])
  await page.getByRole('searchbox').fill('cafe')
  expect(await rows(page)).toEqual(['Café title'])
  await page.getByRole('searchbox').fill('')
  await page.getByLabel('Category').selectOption('Bug')
  await button(page, 'Show in the page').click()
  await page
    .getByRole('dialog', { name: 'Annotation', exact: true })
    .getByText('Far away')
    .waitFor()
  expect(await page.evaluate(() => [location.pathname, scrollY > 1000])).toEqual(['/rows', true])
})

test('the toolbar is moved, stays there, is hidden, and comes back with the hotkey', async () => {
  const page = await open()
  await button(page, 'Pinloop').click()
  await page.keyboard.press('Escape')
  const [x, y] = await centreOf(button(page, 'Move the toolbar'))
  await drag(page, [x, y], [x - 300, y - 500])
  await button(page, 'Move the toolbar').press('ArrowLeft')
  await page.reload()
  expect(await centreOf(button(page, 'Move the toolbar'))).toEqual([
    expect.closeTo(x - 332, -1),
    expect.closeTo(y - 500, -1),
  ])
  await button(page, 'Hide the toolbar').click()
  await toolbar(page).waitFor({ state: 'detached' })
  await startPicking(page)
})

test('the theme follows the system or a choice, with an accent colour, in English or French', async () => {
  const page = await open('/', { colorScheme: 'dark' })
  await annotate(page, page.locator('#title'), 'Colours')
  const background = (element) => element.evaluate((it) => getComputedStyle(it).backgroundColor)
  expect(await background(toolbar(page))).toBe('rgb(32, 32, 39)')
  await button(page, 'Annotations').click()
  await button(page, 'Settings').click()
  await page.getByLabel('Theme').selectOption('Light')
  await page.getByLabel('Accent colour').fill('#ffdd00')
  await page.getByLabel('Language').selectOption('Français')
  await page.reload()
  const frenchPin = button(page, /^Annotation 1\s: Ouverte/)
  expect([await background(toolbar(page)), await background(frenchPin)]).toEqual([
    'rgb(255, 255, 255)',
    'rgb(255, 221, 0)',
  ])
  expect(await frenchPin.evaluate((it) => getComputedStyle(it).color)).toBe('rgb(0, 0, 0)')
  await button(await open('/', { locale: 'fr-CA' }), 'Annoter').waitFor()
})

test.each(['light', 'dark'])('axe-core finds no violation in any %s state', async (colorScheme) => {
  const page = await open('/details', { colorScheme, reducedMotion: 'reduce' })
  await page.evaluate(
    readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
  )
  async function expectClean() {
    const { violations, passes } = await page.evaluate(() =>
      axe.run(document.querySelector('pinloop-overlay')),
    )
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ).toEqual([])
    expect(passes.length).toBeGreaterThan(0)
  }
  await button(page, 'Pinloop').waitFor()
  await expectClean()
  await annotate(page, page.locator('#link'), 'One')
  await startPicking(page)
  await page.hover('#named')
  await expectClean()
  await pick(page, page.locator('#faint'))
  await button(page, 'Draw on the screenshot').waitFor()
  await expectClean()
  for (const name of [
    'Draw on the screenshot',
    'Done',
    'Cancel',
    /^Annotation 1/,
    'Annotations',
    /One/,
    'Back',
    'Settings',
  ]) {
    await button(page, name).click()
    await expectClean()
  }
  await button(page, 'Collect').click()
  await toast(page, 'Copied').waitFor()
  await expectClean()
})

test('an idle overlay with pins runs no timer and no animation frame', async () => {
  const page = await open()
  await page.addInitScript(() => {
    window.pending = new Set()
    for (const [start, stop] of [
      ['setTimeout', 'clearTimeout'],
      ['setInterval', 'clearInterval'],
      ['requestAnimationFrame', 'cancelAnimationFrame'],
    ]) {
      const [realStart, realStop] = [window[start], window[stop]]
      window[start] = (callback, ...rest) => {
        const isOurs = new Error().stack!.includes('/__pinloop/')
        const id = realStart(
          (...args) => (start !== 'setInterval' && pending.delete(start + id), callback(...args)),
          ...rest,
        )
        if (isOurs) window.started = pending.add(start + id)
        return id
      }
      window[stop] = (id) => (pending.delete(start + id), realStop(id))
    }
  })
  await page.reload()
  await annotate(page, page.locator('#title'), 'Still')
  await expect.poll(async () => (await app.annotations())[0].picture).not.toBeNull()
  // A repeating timer or animation loop would always have a callback pending.
  await expect
    .poll(() => page.evaluate('[Boolean(window.started), pending.size]'))
    .toEqual([true, 0])
})

test('a click on a frame opens that line in the editor, and only files of the project open', async () => {
  const sandbox = fixtureApp({ app: 'awkward' })
  const [editor, log] = [join(sandbox.bin, 'code'), join(sandbox.base, 'opened')]
  writeFileSync(editor, `#!/bin/sh\necho "$@" > '${log}'\n`)
  chmodSync(editor, 0o755)
  sandbox.env.LAUNCH_EDITOR = editor
  const server = await serve(sandbox)
  const page = await openPage(server.url)
  await annotate(page, page.locator('#dry'), 'Open it')
  await pin(page, 1).click()
  await page.locator('.thread summary').click()
  await page.locator('.thread button.place').nth(1).click()
  await expect
    .poll(() => existsSync(log) && readFileSync(log, 'utf8'))
    .toContain(
      `${sandbox.path('src/Board.tsx')}:${positionOf(sandbox.read('src/Board.tsx'), '<Card ')}`,
    )
  expect(
    (await server.api('POST', '/editor', { filePath: '../opened', lineNumber: 1, columnNumber: 1 }))
      .status,
  ).toBe(404)
})
