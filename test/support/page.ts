import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { launchChromium } from './chromium.ts'

/** One browser for the test file, and a fresh profile for each page. */
export function withBrowser() {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchChromium()
  })
  afterAll(() => browser.close())

  return async function openPage(url: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    })
    onTestFinished(() => context.close())
    const page = await context.newPage()
    page.setDefaultTimeout(20_000)
    const problems: string[] = []
    const messages: string[] = []
    page.on('pageerror', (error) => problems.push(error.message))
    page.on('console', (message) => {
      messages.push(message.text())
      if (message.type() === 'error' || message.type() === 'warning') problems.push(message.text())
    })
    await page.goto(url)
    return Object.assign(page, { problems, messages })
  }
}

export const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true })

export const pin = (page: Page, number: number, status = '') =>
  button(page, new RegExp(`^Annotation ${number}: ${status}`))

export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText())

export async function startPicking(page: Page) {
  await page.keyboard.press('Alt+a')
  await page.getByRole('button', { name: 'Annotate', pressed: true }).waitFor()
}

/** Moves the real pointer there, whatever the element thinks of being clicked. */
export async function pointAt(page: Page, element: Locator) {
  const { x, y, width, height } = (await element.boundingBox())!
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 2 })
}

export async function pick(page: Page, element: Locator) {
  await pointAt(page, element)
  await page.mouse.down()
  await page.mouse.up()
  await page.getByRole('textbox', { name: 'Note' }).waitFor()
}

/** The common path: hotkey, click, type, Enter, and Escape to stop picking. */
export async function annotate(page: Page, element: Locator, note: string) {
  await element.waitFor()
  await startPicking(page)
  await pick(page, element)
  await page.keyboard.type(note)
  await page.keyboard.press('Enter')
  await page.getByRole('textbox', { name: 'Note' }).waitFor({ state: 'detached' })
  await page.keyboard.press('Escape')
}

/** Where `text` starts in a file, counted as an editor does. */
export function positionOf(source: string, text: string) {
  const index = source.indexOf(text)
  if (index === -1) throw new Error(`The source has no "${text}".`)
  const lines = source
    .slice(0, index)
    .replace(/^\ufeff/, '')
    .split('\n')
  return `${lines.length}:${lines.at(-1)!.length + 1}`
}
