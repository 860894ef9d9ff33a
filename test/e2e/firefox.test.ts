import { expect, onTestFinished, test } from 'vitest'
import { copyShop, linkPackages } from '../support/dev-server.ts'
import { launchFirefox } from '../support/firefox.ts'
import { serve } from '../support/fixture-app.ts'
import { positionOf } from '../support/page.ts'
import { folder } from '../support/sandbox.ts'

test('in Firefox: hotkey, click, type, Enter, a pin that outlasts a reload, and Collect', async () => {
  const shop = folder()
  copyShop(shop)
  linkPackages(shop)
  const [server, browser] = await Promise.all([serve(shop), launchFirefox(shop.env.HOME)])
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  const inOverlay = (selector) =>
    page.waitForFunction(
      (it) => document.querySelector('pinloop-overlay')?.shadowRoot.querySelector(it),
      { polling: 50 },
      selector,
    )
  await page.setViewport({ width: 1100, height: 700 })
  await page.goto(server.url, { timeout: 90_000 })
  await page.waitForSelector('h1')
  await page.keyboard.down('Alt')
  await page.keyboard.press('a')
  await page.keyboard.up('Alt')
  await inOverlay('[aria-pressed=true]')
  await page.click('h1')
  await inOverlay('textarea')
  await page.keyboard.type(
    'Shorter, and in a larger type, so that it reads as the title of the page.',
  )
  await page.keyboard.press('Enter')
  await inOverlay('.pin')
  await expect.poll(async () => (await shop.json('list'))[0].picture).toBeTruthy()

  await page.reload()
  await inOverlay('.pin')
  await (await inOverlay('[title^="Copy the open"]')).click()
  await inOverlay('[data-sonner-toast]')
  const source = `src/catalog/Catalog.tsx:${positionOf(shop.read('src/catalog/Catalog.tsx'), '<h1')}`
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    new RegExp(`Note: Shorter.*page.\\nSource: ${source}\\n[^]*Firefox`),
  )
  expect(errors).toEqual([])
})
