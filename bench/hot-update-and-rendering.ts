import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { sampleInTurns, ratioRow, type Row } from './statistics.ts'
import { panelSource } from './generated-app.ts'
import { startServer, type BenchContext, type Variant } from './dev-servers.ts'
import { firstRender } from './start-up.ts'

const UPDATES_PER_SAMPLE = 10
const RENDERS_PER_SAMPLE = 5

/** The mean time from saving a file to seeing the change in the page. */
async function timeHotUpdates(
  { generated, browser }: BenchContext,
  variant: Variant,
): Promise<number> {
  const server = await startServer(generated, variant)
  const page = await browser.newPage()
  await firstRender(page, server.url)
  await sleep(1500)
  let total = 0
  for (let update = 0; update < UPDATES_PER_SAMPLE; update += 1) {
    const mutation = await page.evaluateHandle(() => ({
      at: new Promise<number>((resolve) => {
        const options = { subtree: true, characterData: true, childList: true }
        new MutationObserver(() => resolve(Date.now())).observe(
          document.querySelector('#title-4')!,
          options,
        )
      }),
    }))
    const savedAt = Date.now()
    writeFileSync(join(generated, 'src', 'Panel4.tsx'), panelSource(4, `Saved at ${savedAt}`))
    total += (await mutation.evaluate(({ at }) => at)) - savedAt
    await sleep(150)
  }
  await page.close()
  await server.stop()
  return total / UPDATES_PER_SAMPLE
}

export async function* hotUpdate(bench: BenchContext): AsyncGenerator<Row> {
  const { pinloop, plain } = await sampleInTurns(bench.rounds, {
    pinloop: () => timeHotUpdates(bench, 'pinloop'),
    plain: () => timeHotUpdates(bench, 'plain'),
  })
  yield ratioRow('A hot update, against no plugin', pinloop, plain, 1.05)
}

export async function* rendering({
  generated,
  browser,
  rounds,
}: BenchContext): AsyncGenerator<Row> {
  const servers = {
    pinloop: await startServer(generated, 'pinloop'),
    plain: await startServer(generated, 'plain'),
  }
  async function render(variant: Variant): Promise<number> {
    const page = await browser.newPage()
    await page.goto(`${servers[variant].url}many.html`)
    await page.waitForFunction('window.renderMany')
    let total = 0
    for (let count = 0; count < RENDERS_PER_SAMPLE; count += 1) {
      // React records owner stacks for at most 10,000 elements a second, so each render waits for a new second.
      await sleep(1100)
      total += await page.evaluate<number>('renderMany()')
    }
    await page.close()
    return total / RENDERS_PER_SAMPLE
  }
  const { pinloop, plain } = await sampleInTurns(rounds, {
    pinloop: () => render('pinloop'),
    plain: () => render('plain'),
  })
  for (const server of Object.values(servers)) await server.stop()
  yield ratioRow('Rendering 10,000 elements, against no plugin', pinloop, plain, 1.1)
}
