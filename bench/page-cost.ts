import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import type { Response } from 'playwright-core'
import { median, formatSpread, type Row } from './statistics.ts'
import { startServer, type BenchContext } from './dev-servers.ts'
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

export async function* pageCost({ app, browser }: BenchContext): AsyncGenerator<Row> {
  const server = await startServer(app, 'pinloop')
  const page = await browser.newPage()
  const scripts: Response[] = []
  page.on('response', (response) => {
    if (/__pinloop\/overlay|virtual:pinloop/.test(response.url())) scripts.push(response)
  })
  await firstRender(page, server.url)
  await sleep(3000)
  yield await sizeRow('Script before the overlay is opened, gzipped', scripts, 8)

  await page.evaluate(() => window.pinloop!.open())
  await sleep(1000)
  yield await sizeRow('All script once it is opened, gzipped', scripts, 75)

  const times = await page.evaluate(async () => {
    const durations: number[] = []
    for (const element of [...document.querySelectorAll('body > div:first-of-type *')].slice(
      0,
      200,
    )) {
      const start = performance.now()
      await window.pinloop!.inspect(element)
      durations.push(performance.now() - start)
    }
    return durations
  })
  yield {
    measure: `\`inspect\` on ${times.length} elements`,
    pinloop: `first ${times[0].toFixed(0)} ms`,
    baseline: '',
    result: formatSpread(times, ' ms'),
    target: '50 ms',
    met: median(times) < 50,
  }
  await page.close()
  await server.stop()
}
