import { setTimeout as sleep } from 'node:timers/promises'
import { countTokens } from 'gpt-tokenizer'
import type { CDPSession, Page } from 'playwright-core'
import { annotationToMarkdown } from '../model/annotations/markdown.ts'
import { sampleInTurns, median, formatSpread, type Row } from './statistics.ts'
import { startServer, type BenchContext } from './dev-servers.ts'
import { firstRender } from './start-up.ts'

const PINS = 200
const MOVES = 60

/** Returns the main thread's mean busy time per pointer move. The moves are spaced so that each gets its own frame. */
async function timeHovering(page: Page, session: CDPSession): Promise<number> {
  const busy = async (): Promise<number> =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    )!.value * 1000
  const before = await busy()
  for (let move = 0; move < MOVES; move += 1) {
    await page.mouse.move(60 + (move % 3) * 20, 30 + ((move * 37) % 560))
    await sleep(20)
  }
  return ((await busy()) - before) / MOVES
}

const removeAll = (page: Page): Promise<void> =>
  page.evaluate(async () => {
    for (const { id } of await window.pinloop.list()) await window.pinloop.remove(id)
  })

export async function* hovering({ generated, browser, rounds }: BenchContext): AsyncGenerator<Row> {
  const server = await startServer(generated, 'pinloop')
  const page = await browser.newPage()
  await page.goto(`${server.url}many.html`)
  await page.waitForFunction('window.renderMany')
  // Each row has three elements, so this renders about 10,000.
  await page.evaluate('renderMany(3334)')
  await page.evaluate(async (count) => {
    for (const element of [...document.querySelectorAll('li b')].slice(0, count))
      await window.pinloop.add('A note', { elements: [element] })
  }, PINS)
  await page
    .locator('.pin')
    .nth(PINS - 1)
    .waitFor({ state: 'attached' })
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')

  async function sample(command: 'open' | 'close'): Promise<number> {
    await page.evaluate((name) => window.pinloop[name](), command)
    await sleep(1000)
    return timeHovering(page, session)
  }
  const { picking, idle } = await sampleInTurns(rounds, {
    picking: () => sample('open'),
    idle: () => sample('close'),
  })
  await removeAll(page)
  await page.close()
  await server.stop()
  yield {
    measure: `A frame of hovering, on 10,000 elements with ${PINS} pins, against not picking`,
    pinloop: formatSpread(picking, ' ms'),
    baseline: formatSpread(idle, ' ms'),
    result: `${median(picking).toFixed(2)} ms`,
    target: '4 ms',
    met: median(picking) < 4,
  }
}

export async function* tokens({ app, browser }: BenchContext): AsyncGenerator<Row> {
  const server = await startServer(app, 'pinloop')
  const page = await browser.newPage()
  await firstRender(page, server.url)
  await sleep(2000)
  const annotations = await page.evaluate(async () => {
    const leaves = [...document.querySelectorAll('body > div:first-of-type *')].filter(
      (it) => it.childElementCount === 0 && it.textContent,
    )
    const added = []
    for (const element of leaves.slice(0, 50)) {
      added.push(await window.pinloop.add('Make this a little larger.', { elements: [element] }))
      await window.pinloop.remove(added.at(-1).id)
    }
    return added
  })
  await page.close()
  await server.stop()
  const counts = annotations.map((it) =>
    countTokens(
      annotationToMarkdown({ ...it, picture: '.pinloop/pictures/3f9a0c71be.png' }, it.page),
    ),
  )
  yield {
    measure: `Markdown of one annotation, over ${counts.length} elements`,
    pinloop: '',
    baseline: '',
    result: formatSpread(counts, ' tokens'),
    target: 'near 200',
    met: median(counts) <= 230,
  }
}
