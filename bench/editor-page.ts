/**
 * Reads pages for the built-in editor's benchmark. It shares no code with proof, so it can catch proof's errors too.
 */
import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser, Page } from 'playwright-core'
import { debugError } from '../model/debug.ts'
import { LONGHANDS } from '../model/styles/properties.ts'

export type ElementState = {
  tag: string
  parent: number
  /** The element's direct text nodes, joined. */
  text: string
  /** The values of the attributes that affect the element's behaviour, such as `href` and `disabled`. */
  attributes: string
  styles: Record<string, string>
  isVisible: boolean
}

const QUIET_MS = 400
/** How long a page of unknown size must stay unchanged to count as loaded, since it may still be waiting for data. */
export const FIRST_QUIET_MS = 4000
const LOAD_TIMEOUT_MS = 30_000

/** An init script that fixes `Math.random` and the clock's start time, so that every load shows the same page. */
const DETERMINISTIC_SCRIPT = `{
  Math.random = () => 0.5
  const [real, start] = [Date.now, Date.now()]
  const now = () => 1781524800000 + real() - start
  Date = new Proxy(Date, {
    construct: (date, args, target) => Reflect.construct(date, args.length ? args : [now()], target),
    get: (date, name) => (name === 'now' ? now : date[name]),
  })
  // tsx wraps the functions that are sent to the page in calls of this.
  globalThis.__name = (it) => it
}`

export async function openDeterministicPage(browser: Browser): Promise<Page> {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 1000 },
    reducedMotion: 'reduce',
  })
  await page.addInitScript(DETERMINISTIC_SCRIPT)
  return page
}

export function readPage(page: Page): Promise<ElementState[]> {
  return page.evaluate((longhands) => {
    for (const animation of document.getAnimations())
      if (Number.isFinite(animation.effect?.getComputedTiming().endTime)) animation.finish()
    // Toasts are excluded: they close by themselves, and may be gone before a slow load has finished.
    const toasts = 'body > :has(> [class*=notification], > [class*=toast])'
    const all = [
      ...document.querySelectorAll('body, body *:not(script, style, textarea, pinloop-overlay)'),
    ].filter((it) => !it.closest(toasts) || it.closest('#root, #app'))
    const indexes = new Map(all.map((it, index) => [it, index]))
    Object.assign(window, { benchElements: all })
    return all.map((element) => {
      const styles = element.computedStyleMap()
      const { width, height } = element.getBoundingClientRect()
      const own = [...element.childNodes].filter((it) => it.nodeType === Node.TEXT_NODE)
      return {
        tag: element.localName,
        parent: indexes.get(element.parentElement!) ?? -1,
        text: own
          .map((it) => it.nodeValue)
          .join('')
          .replace(/\s+/g, ' ')
          .trim(),
        attributes: ['href', 'src', 'name', 'type', 'disabled', 'aria-current', 'aria-selected']
          .map((name) => element.getAttribute(name)?.replace(/\?t=\d+/, ''))
          .join(),
        styles: Object.fromEntries(longhands.map((name) => [name, String(styles.get(name))])),
        isVisible: width > 1 && height > 1 && element.checkVisibility({ visibilityProperty: true }),
      }
    })
  }, LONGHANDS)
}

/** Loads a page, and reads its elements once it has at least `size` of them and has stopped changing. */
export async function loadPage(
  page: Page,
  url: string,
  size = 20,
  quiet = QUIET_MS,
): Promise<ElementState[]> {
  await page.goto(url, { timeout: 120_000 })
  let [last, since] = ['', Date.now()]
  for (const deadline = Date.now() + LOAD_TIMEOUT_MS; Date.now() < deadline; await sleep(100)) {
    const [count, text] = await page
      .evaluate(
        () => [document.querySelectorAll('body *').length, document.body.innerText] as const,
      )
      // The evaluation fails if Vite reloads the page, which it does after finding more packages to bundle.
      .catch((error: unknown) => debugError(error) ?? ([0, ''] as const))
    if (`${count} ${text}` !== last || count < size)
      [last, since] = [`${count} ${text}`, Date.now()]
    else if (Date.now() - since >= quiet) break
  }
  return readPage(page)
}

/** Loads a page until two consecutive loads match, and returns that state as the reference for later loads. */
export async function loadReference(page: Page, url: string): Promise<ElementState[]> {
  const outline = (all: ElementState[]): string => all.map(({ tag, text }) => tag + text).join()
  let last = await loadPage(page, url, 20, FIRST_QUIET_MS)
  for (let tries = 0; tries < 5; tries += 1) {
    const next = await loadPage(page, url, 20, FIRST_QUIET_MS)
    if (outline(next) === outline(last)) return next
    last = next
  }
  throw new Error(`${url} is different on each load, so no change to it can be judged.`)
}

export const isInside = (all: ElementState[], root: number, index: number): boolean =>
  index === root || (index > root && isInside(all, root, all[index].parent))
