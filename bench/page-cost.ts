import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import type { Response } from 'playwright-core'
import { median, quantile, spread, type Row } from './compare.ts'
import { startServer, type Bench } from './servers.ts'
import { firstRender } from './start-up.ts'

async function sizeRow(measure: string, responses: Response[], targetKb: number): Promise<Row> {
  let bytes = 0
  for (const response of responses) bytes += gzipSync(await response.body()).length
  const result = `${(bytes / 1000).toFixed(2)} KB`
  return {
    measure,
    pinloop: `${responses.length} files`,
    baseline: '',
    result,
    target: `${targetKb} KB`,
    met: bytes <= targetKb * 1000,
  }
}

export async function* pageCost({ app, browser }: Bench): AsyncGenerator<Row> {
  const server = await startServer(app, 'pinloop')
  const page = await browser.newPage()
  const scripts: Response[] = []
  page.on('response', (response) => {
    if (/__pinloop\/overlay|virtual:pinloop/.test(response.url())) scripts.push(response)
  })
  await firstRender(page, server.url)
  await sleep(3000)
  yield await sizeRow('Script before the overlay is opened, gzipped', scripts, 6)

  let requests = 0
  page.on('request', () => (requests += 1))
  const times = await page.evaluate(async () => {
    const means: number[] = []
    for (const element of [...document.querySelectorAll('body > div:first-of-type *')].slice(
      0,
      1000,
    )) {
      // The page's clock is coarser than one call.
      const start = performance.now()
      for (let call = 0; call < 10; call += 1) await window.pinloop!.inspect(element)
      means.push((performance.now() - start) / 10)
    }
    return means
  })
  yield {
    measure: `\`inspect\` on ${times.length} elements`,
    pinloop: `99th percentile ${quantile(times, 0.99).toFixed(2)} ms`,
    baseline: '',
    result: `${spread(times, ' ms')}, ${requests} requests`,
    target: '1 ms, no request',
    met: median(times) < 1 && requests === 0,
  }
  await page.evaluate(() => window.pinloop!.open())
  await sleep(1000)
  yield await sizeRow('All script once it is opened, gzipped', scripts, 60)
  await page.close()
  await server.stop()
}
