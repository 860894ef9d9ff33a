import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  centreOf,
  clipboard,
  drag,
  noteField,
  pick,
  pin,
  save,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'

const openPage = withBrowser()
const app = sharedApp({ app: 'awkward' })

const saved = async () => (await app.annotations()).at(-1)
async function pictureFile() {
  await expect.poll(async () => (await saved()).picture).toMatch(/^\.pinloop\/pictures\//)
  return readFileSync(app.sandbox.path((await saved()).picture))
}

/** Counts a picture's pixels in the outline's colour, and in lime, which the fixture uses for secrets. */
function countPixels(page, bytes) {
  return page.evaluate(
    async (data) => {
      const bitmap = await createImageBitmap(new Blob([Uint8Array.from(data)]))
      const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d')!
      context.drawImage(bitmap, 0, 0)
      const pixels = context.getImageData(0, 0, bitmap.width, bitmap.height).data
      const counts = { width: bitmap.width, ink: 0, lime: 0, black: 0, inkTop: 0, greyTop: 0 }
      for (let at = 0; at < pixels.length; at += 4) {
        const [red, green, blue] = pixels.subarray(at, at + 3)
        if (red === 0xe1 && green === 0x1d) counts.ink += 1
        if (green > 200 && red < 120 && blue < 120) counts.lime += 1
        if (red + green + blue === 0) counts.black += 1
        const row = Math.floor(at / 4 / bitmap.width)
        if (red === 0xe1 && green === 0x1d) counts.inkTop ||= row
        if (red === 0x80 && green === 0x80 && blue === 0x80) counts.greyTop ||= row + 1
      }
      return counts
    },
    [...bytes],
  )
}

const addOn = (page, selector) =>
  page
    .locator(selector)
    .evaluate(
      async (element) => (await window.pinloop.add('Note', { elements: [element] })).targets[0],
    )

test('a note has the role, name, styles and contrast, and flags what is wrong', async () => {
  const page = await openPage(`${app.server.url}/details`, {
    deviceScaleFactor: 2,
    colorScheme: 'dark',
  })
  // The background is 50% white over black, so the contrast is that of white text on #808080.
  expect((await addOn(page, '#faint')).details).toMatchObject({
    contrast: expect.closeTo(3.95, 1),
    flags: ['low-contrast'],
    styles: { color: '#ffffff', 'font-size': '16px' },
  })
  expect((await addOn(page, '#nameless')).details).toMatchObject({
    role: 'button',
    name: null,
    flags: ['missing-name'],
  })
  expect((await addOn(page, '#named')).details).toMatchObject({
    name: 'Close the dialog',
    contrast: 21,
    flags: [],
  })
  expect((await saved()).context).toEqual({
    viewport: { width: 1280, height: 720 },
    pixelRatio: 2,
    trail: [],
    scroll: { x: 0, y: 0 },
    colorScheme: 'dark',
    browser: expect.stringMatching(/^Chrome \d+$/),
  })
  expect(
    (await app.sandbox.cli(['export'])).stdout.match(/^(Flagged|Accessible name): .*/gm),
  ).toEqual([
    expect.stringMatching(/^Flagged: low contrast \(3\.9\d?:1\)$/),
    'Flagged: no accessible name',
    'Accessible name: Close the dialog (button)',
  ])
})

test('no password, typed value, private content or secret parameter reaches a note', async () => {
  const page = await openPage(
    `${app.server.url}/details?tab=1&api_key=SECRET-key&next=/a?pass=SECRET&to=%2Fb%3Ftoken%3DSECRET#/a?token=SECRET-hash`,
  )
  await page.fill('#typed', 'SECRET-typed')
  for (const selector of [
    '#password',
    '#typed',
    '#label',
    '#checkbox',
    '#textarea',
    '#private',
    '#link',
    '#rich',
    '#all',
  ])
    await addOn(page, selector)
  await page.evaluate(() =>
    window.pinloop.add('Framed', { elements: [frames[0].document.querySelector('button')] }),
  )
  await page.evaluate(() => getSelection()!.selectAllChildren(document.querySelector('#all')!))
  await startPicking(page)
  await save(page, 'All of it')
  const everything = JSON.stringify(await app.annotations())
  expect(everything).not.toContain('SECRET')
  expect(everything).toContain(
    '/details?tab=1&api_key=REDACTED&next=/a?pass=REDACTED&to=REDACTED#/a?token=REDACTED',
  )
  expect(everything).toContain('page=2&amp;access_token=REDACTED')
})

test('the screenshot outlines the target, and shows nothing private or typed', async () => {
  const page = await openPage(`${app.server.url}/details`)
  async function pictureWith(secret) {
    for (const field of ['#password', '#typed', '#textarea']) await page.fill(field, secret)
    // Focus returns to the textarea after a note is saved, so its focus ring would show in some pictures.
    await page.locator('#textarea').blur()
    const before = (await app.annotations()).length
    await page.locator('#link').evaluate((it, text) => {
      it.style.cssText = 'display: block'
      it.replaceChildren('/reset?token=', text.replace(' ', ''))
    }, secret)
    await annotate(page, page.locator('#faint'), 'Look')
    await expect.poll(app.annotations).toHaveLength(before + 1)
    return pictureFile()
  }
  const picture = await pictureWith('WWWW')
  const { ink, lime, black, inkTop, greyTop } = await countPixels(page, picture)
  // The outline must start just above the grey target, although a margin above it collapses through the body.
  expect(greyTop - inkTop).toBe(4)
  expect(ink).toBeGreaterThan(800)
  expect(black).toBeGreaterThan(20)
  // Unmasked, the private block alone would be about 7,000 lime pixels. Only the dots of masked text remain.
  expect(lime).toBeLessThan(500)
  expect((await pictureWith('another secret')).equals(picture)).toBe(true)
  expect((await app.sandbox.cli(['export'])).stdout).toContain(
    `Picture: ${(await saved()).picture}`,
  )
  expect(page.problems).toEqual([])
})

test('a screenshot that is slow does not delay saving, and arrives later', async () => {
  const page = await openPage(app.server.url)
  let release
  const held = new Promise((resolve) => (release = resolve))
  await page.route('**/overlay/screenshot-*', async (route) => (await held, route.continue()))
  await annotate(page, page.locator('#title'), 'Now')
  expect(await saved()).toMatchObject({ note: 'Now', picture: null })
  release()
  expect((await pictureFile()).toString('latin1', 1, 4)).toBe('PNG')
})

test('the screenshot can be drawn on, replaced by a pasted image, or removed', async () => {
  const page = await openPage(app.server.url)
  await annotate(page, page.locator('#action'), 'Plain')
  const plain = await countPixels(page, await pictureFile())

  await startPicking(page)
  await pick(page, page.locator('#action'))
  await button(page, 'Draw on the screenshot').click()
  await expect
    .poll(async () => (await page.locator('.drawing canvas').boundingBox())!.width)
    .toBe(plain.width)
  const [x, y] = await centreOf(page.locator('.drawing canvas'))
  await drag(page, [x, y], [x + 200, y])
  await button(page, 'Done').click()
  await page.locator('.drawing').waitFor({ state: 'detached' })
  await save(page, 'Drawn')
  expect((await countPixels(page, await pictureFile())).ink).toBeGreaterThan(plain.ink + 300)

  await pick(page, page.locator('#title'))
  await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(33, 33)
    canvas.getContext('2d')
    await navigator.clipboard.write([new ClipboardItem({ 'image/png': canvas.convertToBlob() })])
  })
  await page.keyboard.press('ControlOrMeta+v')
  await expect.poll(() => page.locator('.thumbnail canvas').getAttribute('width')).toBe('33')
  await save(page, 'Pasted')
  expect((await countPixels(page, await pictureFile())).width).toBe(33)

  const { picture } = await saved()
  await pin(page, 3).click()
  await button(page, 'Draw on the screenshot').click()
  await button(page, 'Remove the screenshot').click()
  await expect
    .poll(async () => [(await saved()).picture, app.sandbox.has(picture)])
    .toEqual([null, false])
})

test('a category and an artifact are optional, and can be changed later', async () => {
  const page = await openPage(app.server.url)
  await startPicking(page)
  await pick(page, page.locator('#title'))
  await page.getByLabel('Category').selectOption('bug')
  await noteField(page).focus()
  await save(page, 'Broken')
  expect(await saved()).toMatchObject({ category: 'bug', artifact: 'code' })
  await pin(page, 1).click()
  await page.getByLabel('About').selectOption('design')
  await expect.poll(saved).toMatchObject({ category: 'bug', artifact: 'design' })
  await button(page, 'Collect').click()
  await toast(page, 'Copied').waitFor()
  expect(await clipboard(page)).toContain('Category: bug\nArtifact: design\n')
})

test('a note keeps its screenshot when its element goes while it is written', async () => {
  const page = await openPage(app.server.url)
  await startPicking(page)
  await pick(page, page.locator('#title'))
  await button(page, 'Draw on the screenshot').waitFor()
  await page.locator('#title').evaluate((it) => it.remove())
  await save(page, 'Gone now')
  expect((await countPixels(page, await pictureFile())).ink).toBeGreaterThan(800)
})
