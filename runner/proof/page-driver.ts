import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from 'playwright-core'
import type { Click } from '../../model/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import type { Probe } from '../../model/proof/snapshot.ts'
import type { Traffic } from './traffic.ts'

const POLL_MS = 15
const QUIET_MS = 100
/** A page that keeps changing, or keeps a request open, is looked at after this long. */
const RESTLESS_MS = 1000
const REQUEST_MS = 8000
const CLICK_WAIT_MS = 3000
const ANSWER_MS = 20_000

export type Driver = {
  ask: <Name extends keyof Probe>(
    name: Name,
    ...args: Parameters<Probe[Name]>
  ) => Promise<Awaited<ReturnType<Probe[Name]>>>
  /** Waits until the page has what it asked for, and has stopped changing. */
  settle: () => Promise<void>
  /** Gives, for each click that could be repeated, whether it did anything. */
  replay: (trail: Click[]) => Promise<boolean[]>
}

/** Tries until `isGood` or the time is up, and gives the last answer. */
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

export function drive(page: Page, traffic: Traffic): Driver {
  // As text both ways, which is far quicker for a snapshot than Playwright's own form.
  const ask: Driver['ask'] = async (name, ...args) => {
    const call = `(async () => JSON.stringify(await pinloopProbe.${name}(...${JSON.stringify(args)}) ?? null))()`
    const answer = await Promise.race([
      page.evaluate<string>(call),
      sleep(ANSWER_MS, null, { ref: false }),
    ])
    if (answer === null) throw new PinloopError('failed', 'The page hangs.')
    return JSON.parse(answer) as never
  }

  async function settle(): Promise<void> {
    const began = Date.now()
    const isSettled = async (): Promise<boolean> => {
      const quiet = (): number => Math.min(traffic.quietFor(), Date.now() - began)
      if (quiet() < QUIET_MS) return false
      const still = await ask('stillFor').catch(() => 0)
      // The work that was queued may have begun a request.
      return quiet() >= (still >= QUIET_MS ? QUIET_MS : RESTLESS_MS)
    }
    await poll(isSettled, Boolean, REQUEST_MS)
  }

  async function replay(trail: Click[]): Promise<boolean[]> {
    const effects: boolean[] = []
    for (const click of trail) {
      const spot = await poll(
        () => ask('aim', click),
        Boolean,
        traffic.thrown.length > 0 ? 0 : CLICK_WAIT_MS,
      )
      if (!spot) break
      const outline = await ask('outline')
      await page.mouse.click(spot.x, spot.y)
      await settle()
      effects.push(outline !== (await ask('outline')))
    }
    return effects
  }

  return { ask, settle, replay }
}
