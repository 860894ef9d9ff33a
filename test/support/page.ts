import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { launchChromium, launchHeadlessShell } from './chromium.ts'

/** One browser for the test file, and a fresh profile for each page. */
export function withBrowser(flags?: () => string[]) {
  let browser: Browser
  beforeAll(async () => {
    browser = await (flags ? launchChromium(flags()) : launchHeadlessShell())
  })
  afterAll(() => browser.close())

  return async function openPage(url: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    })
    onTestFinished(() => context.close())
    const page = await context.newPage()
    page.setDefaultTimeout(30_000)
    // A first load waits for Vite to bundle the app's dependencies.
    page.setDefaultNavigationTimeout(90_000)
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

export const toast = (page: Page, text: string) =>
  page.locator('[data-sonner-toast]', { hasText: text })

export const noteField = (page: Page) => page.getByRole('textbox', { name: 'Note', exact: true })

export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText())

export async function startPicking(page: Page) {
  await page.waitForFunction(() => window.pinloop)
  await page.keyboard.press('Alt+a')
  await page.getByRole('button', { name: 'Annotate', pressed: true }).waitFor()
}

export async function centreOf(element: Locator) {
  await element.waitFor()
  const { x, y, width, height } = (await element.boundingBox())!
  return [x + width / 2, y + height / 2] as [number, number]
}

/** Moves the mouse to the element's centre, without Playwright's checks that the element can be clicked. */
export async function pointAt(page: Page, element: Locator) {
  await page.mouse.move(...(await centreOf(element)), { steps: 2 })
}

export async function drag(page: Page, from: [number, number], to: [number, number]) {
  await page.mouse.move(...from)
  await page.mouse.down()
  await page.mouse.move(...to, { steps: 5 })
  await page.mouse.up()
}

/** Types into the field that has the focus, and waits until the note is saved. */
export async function save(page: Page, note: string) {
  await noteField(page).waitFor()
  await page.keyboard.type(note)
  await page.keyboard.press('Enter')
  await noteField(page).waitFor({ state: 'detached' })
}

/** Returns the distance in pixels from a pin's tip to its expected position, the element's top right corner. */
export async function pinOffset(tip: Locator, element: Locator) {
  const [a, b] = [await tip.boundingBox(), await element.boundingBox()]
  return a && b
    ? Math.round(Math.hypot(a.x + 6 - (b.x + b.width), a.y + a.height - 6 - b.y))
    : Infinity
}

export async function pick(page: Page, element: Locator) {
  await pointAt(page, element)
  await page.mouse.down()
  await page.mouse.up()
  await noteField(page).waitFor()
}

/** The common path: hotkey, click, type, Enter, and Escape to stop picking. */
export async function annotate(page: Page, element: Locator, note: string) {
  await element.waitFor()
  await startPicking(page)
  await pick(page, element)
  await save(page, note)
  await page.keyboard.press('Escape')
}

/** Returns the line and column at which `text` starts in `source`, counted as an editor counts them. */
export function positionOf(source: string, text: string) {
  const index = source.indexOf(text)
  if (index === -1) throw new Error(`The source has no "${text}".`)
  const lines = source
    .slice(0, index)
    .replace(/^\ufeff/, '')
    .split('\n')
  return `${lines.length}:${lines.at(-1)!.length + 1}`
}
