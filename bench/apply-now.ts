import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findLayout } from '../project/system/layout.ts'
import { median, formatSpread, type Row } from './statistics.ts'
import { FIRST_QUIET_MS, loadPage } from './editor-page.ts'
import { createApiPost, startServer, type BenchContext } from './dev-servers.ts'

/** Times Apply now from Ctrl+Enter to the new text in the page. The baseline is saving the same change to the file. */
export async function* applyNow({
  app,
  pages,
  browser,
  rounds,
}: BenchContext): AsyncGenerator<Row> {
  if (pages.length === 0) return
  const server = await startServer(app, 'pinloop')
  const page = await browser.newPage()
  const post = createApiPost(app, server.url)
  const [applied, saved]: number[][] = [[], []]
  await loadPage(page, new URL(pages[0], server.url).href, 20, FIRST_QUIET_MS)
  const heading = page.locator('h1').first()
  const text = await heading.innerText()
  const untilShown = (wanted: string): Promise<unknown> =>
    page.waitForFunction((it) => document.querySelector('h1')?.innerText === it, wanted, {
      polling: 5,
    })
  for (let round = 0; round < rounds; round += 1) {
    await page.evaluate(() => window.pinloop!.open())
    await page.keyboard.press('5')
    const { x, y, height } = (await heading.boundingBox())!
    await page.mouse.click(x + 10, y + height / 2)
    await page.keyboard.type(`Round ${round}`, { delay: 100 })
    await page.locator('button:enabled', { hasText: 'Apply now' }).waitFor()
    await page.waitForTimeout(500)
    const answer = page.waitForResponse(/\/apply$/)
    let start = performance.now()
    await page.keyboard.press('Control+Enter')
    await untilShown(`Round ${round}`)
    applied.push(performance.now() - start)
    const { annotation, files } = await (await answer).json()
    await page.evaluate(() => window.pinloop!.close())
    const file = join(findLayout(app).root, files[0])
    const edited = readFileSync(file)
    await post('/undo')
    await post(`/annotations/${annotation.id}/delete`)
    await untilShown(text)
    const original = readFileSync(file)
    await page.waitForTimeout(500)
    start = performance.now()
    writeFileSync(file, edited)
    await untilShown(`Round ${round}`)
    saved.push(performance.now() - start)
    await page.waitForTimeout(500)
    writeFileSync(file, original)
    await untilShown(text)
  }
  await page.close()
  await server.stop()
  yield {
    measure: 'Apply now, from the key to the updated page, against saving the file',
    pinloop: `${formatSpread(applied, ' ms')}, first ${applied[0].toFixed(0)} ms`,
    baseline: formatSpread(saved, ' ms'),
    result: formatSpread(
      applied.map((time, round) => time / saved[round]),
      '×',
    ),
    target: '1 s',
    met: median(applied) < 1000,
  }
}
