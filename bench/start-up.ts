import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from 'playwright-core'
import { sampleInTurns, ratioRow, type Row } from './statistics.ts'
import { cacheDirOf, startServer, type BenchContext, type Variant } from './dev-servers.ts'

/** Opens a page, and returns the time at which it first has more than 15 elements, so that a spinner does not count. */
export async function firstRender(page: Page, url: string): Promise<number> {
  await page.goto(url, { waitUntil: 'commit' })
  const rendered = await page.waitForFunction(
    () => document.querySelectorAll('body *:not(script)').length > 15 && Date.now(),
    null,
    { timeout: 120_000, polling: 10 },
  )
  return Number(await rendered.jsonValue())
}

export async function* startUp({ app, rounds, browser }: BenchContext): AsyncGenerator<Row> {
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

  // Vite's dependency cache is warmed first, because bundling takes long enough to hide the plugin's cost.
  for (const variant of ['plain', 'pinloop'] as const) await start(variant, 5000)
  const { cold, warm, plain } = await sampleInTurns(rounds, {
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
