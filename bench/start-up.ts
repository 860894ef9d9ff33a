import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from 'playwright-core'
import { alternate, ratioRow, type Row } from './compare.ts'
import { cacheDirOf, startServer, type Bench, type Variant } from './servers.ts'

/** Gives the clock time at which the page first has content. A spinner is too small to count. */
export async function firstRender(page: Page, url: string): Promise<number> {
  await page.goto(url, { waitUntil: 'commit' })
  const rendered = await page.waitForFunction(
    () => document.querySelectorAll('body *:not(script)').length > 15 && Date.now(),
    null,
    { timeout: 120_000, polling: 10 },
  )
  return Number(await rendered.jsonValue())
}

export async function* startUp({ app, rounds, browser }: Bench): AsyncGenerator<Row> {
  async function start(variant: Variant, lingerMs = 0): Promise<number> {
    const page = await browser.newPage()
    const startedAt = Date.now()
    const server = await startServer(app, variant)
    const elapsed = (await firstRender(page, server.url)) - startedAt
    await sleep(lingerMs)
    await page.close()
    await server.stop()
    return elapsed
  }

  // Vite's own cache stays warm: bundling dependencies would take long enough to hide any cost.
  for (const variant of ['plain', 'pinloop'] as const) await start(variant, 5000)
  const { cold, warm, plain } = await alternate(rounds, {
    cold: () => {
      rmSync(join(cacheDirOf(app, 'pinloop'), 'pinloop'), { recursive: true, force: true })
      return start('pinloop')
    },
    warm: () => start('pinloop'),
    plain: () => start('plain'),
  })
  yield ratioRow('Server start to first render, cold, against no plugin', cold, plain, 1.05)
  yield ratioRow('The same, warm', warm, plain, 1.02)
}
