import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from 'playwright-core'
import type { Click } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { Probe } from '../../model/proof/snapshot.ts'
import type { Traffic } from './page-traffic.ts'

const POLL_MS = 15
const QUIET_MS = 100
/** If a page's DOM keeps changing, it is inspected anyway once the network has been idle for this long. */
const CHANGING_PAGE_MS = 1000
const REQUEST_MS = 8000
const CLICK_WAIT_MS = 3000
const PROBE_TIMEOUT_MS = 20_000

export type PageDriver = {
  callProbe: <Name extends keyof Probe>(
    name: Name,
    ...args: Parameters<Probe[Name]>
  ) => Promise<Awaited<ReturnType<Probe[Name]>>>
  /** Waits until the page's requests have finished and its DOM has stopped changing, or until a timeout. */
  waitForIdle: () => Promise<void>
  /** Repeats recorded clicks until one's element is missing. Returns, for each click made, whether the page changed. */
  replayClicks: (trail: Click[]) => Promise<boolean[]>
}

/** Calls `read` until `isGood` accepts its value or `ms` milliseconds have passed, and returns the last value. */
export async function poll<Value>(
  read: () => Promise<Value>,
  isGood: (value: Value) => boolean,
  ms: number,
): Promise<Value> {
  for (const deadline = Date.now() + ms; ; await sleep(POLL_MS)) {
    const value = await read()
    if (isGood(value) || Date.now() >= deadline) return value
  }
}

export function createPageDriver(page: Page, traffic: Traffic): PageDriver {
  // Arguments and results travel as JSON text, which is much faster for a page snapshot than Playwright's serialiser.
  const callProbe: PageDriver['callProbe'] = async (name, ...args) => {
    const call = `(async () => JSON.stringify(await pinloopProbe.${name}(...${JSON.stringify(args)}) ?? null))()`
    const answer = await Promise.race([
      page.evaluate<string>(call),
      sleep(PROBE_TIMEOUT_MS, null, { ref: false }),
    ])
    if (answer === null) throw new PinloopError('failed', 'The page hangs.')
    return JSON.parse(answer) as never
  }

  async function waitForIdle(): Promise<void> {
    const began = Date.now()
    const isIdle = async (): Promise<boolean> => {
      const quiet = (): number => Math.min(traffic.idleMs(), Date.now() - began)
      if (quiet() < QUIET_MS) return false
      const still = (await callProbe('idleTime').catch(debugError)) ?? 0
      // The network is checked again, because the page may have started a request during the `idleTime` call.
      return quiet() >= (still >= QUIET_MS ? QUIET_MS : CHANGING_PAGE_MS)
    }
    await poll(isIdle, Boolean, REQUEST_MS)
  }

  async function replayClicks(trail: Click[]): Promise<boolean[]> {
    const effects: boolean[] = []
    for (const click of trail) {
      const waitMs = traffic.thrown.length > 0 ? 0 : CLICK_WAIT_MS
      const spot = await poll(() => callProbe('clickPoint', click), Boolean, waitMs)
      if (!spot) break
      const outline = await callProbe('fingerprint')
      await page.mouse.click(spot.x, spot.y)
      await waitForIdle()
      effects.push(outline !== (await callProbe('fingerprint')))
    }
    return effects
  }

  return { callProbe, waitForIdle, replayClicks }
}
