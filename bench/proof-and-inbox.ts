import { draft } from '../test/support/annotations.ts'
import { proofBrowser } from '../test/support/chromium.ts'
import { copyShop, linkPackages, startDevServer } from '../test/support/dev-server.ts'
import { createSandbox, SCRIPTED_CONFIG, type Sandbox } from '../test/support/sandbox.ts'
import { sampleInTurns, median, formatSpread, type Row } from './statistics.ts'
import type { BenchContext } from './dev-servers.ts'

export function createShop(): Sandbox {
  const shop = createSandbox()
  copyShop(shop)
  linkPackages(shop)
  shop.configure({ ...SCRIPTED_CONFIG, proof: { browser: proofBrowser(shop) } })
  shop.commitAll()
  return shop
}

/** Times the browser's part of a proof on the example shop. The baseline is opening the page once in a new tab. */
export async function* proof({ browser, rounds }: BenchContext): AsyncGenerator<Row> {
  const shop = createShop()
  const server = await startDevServer(shop)
  const loads: number[] = []
  // The extra first round warms up the preview, and is left out of the results.
  for (let round = 0; round <= rounds; round += 1) {
    const start = performance.now()
    const page = await browser.newPage()
    await page.goto(`${server.url}/cart`)
    await page.locator('.total').waitFor()
    loads.push(performance.now() - start)
    const note = JSON.stringify({
      append: { 'src/styles.css': `.total { font-size: ${30 + round}px }\n` },
    })
    await page.evaluate(
      (text) => window.pinloop!.add(text, { elements: [document.querySelector('.total')!] }),
      note,
    )
    await page.close()
  }
  await server.stop()
  const { items } = await shop.json('run')
  shop.remove()
  const proofs = items.slice(1).map((item) => item.proof)
  const times = proofs.map(({ seconds }) => seconds * 1000)
  yield {
    measure: "The browser's part of one proof, against opening the page once",
    pinloop: formatSpread(times, ' ms'),
    baseline: formatSpread(loads.slice(1), ' ms'),
    result: formatSpread(
      times.map((time, round) => time / loads[round + 1]),
      '×',
    ),
    target: '3 s',
    met: median(times) < 3000 && proofs.every(({ verdict }) => verdict === 'changed'),
  }
}

/** Times a search in the inbox, from the input event until the filtered list is drawn. */
export async function* inbox({ browser, rounds }: BenchContext): AsyncGenerator<Row> {
  const open = async (size: number) => {
    const shop = createShop()
    await shop.inStore((store) =>
      store.transaction(async (tx) => {
        for (let index = 0; index < size; index += 1) {
          const note = `The ${index % 2 ? 'price' : 'title'} of row ${index} is hard to read on a small screen.`
          await tx.addAnnotation(draft({ note, page: { domain: '', path: `/page/${index % 40}` } }))
        }
      }),
    )
    const server = await startDevServer(shop)
    const page = await browser.newPage()
    await page.goto(`${server.url}/__pinloop/#/inbox`)
    await page.locator('.threads li').first().waitFor()
    let count = 0
    const search = (): Promise<number> =>
      page.evaluate(
        async (word) => {
          const field = document.querySelector<HTMLInputElement>('[type=search]')!
          const start = performance.now()
          field.value = word
          field.dispatchEvent(new Event('input', { bubbles: true }))
          do await new Promise(requestAnimationFrame)
          while (!document.querySelector('.threads li')?.textContent.includes(word))
          return performance.now() - start
        },
        (count += 1) % 2 ? 'title' : 'price',
      )
    return { search, close: () => page.close().then(server.stop).then(shop.remove) }
  }
  const [few, many] = [await open(1000), await open(10_000)]
  const times = await sampleInTurns(rounds, { few: few.search, many: many.search })
  await Promise.all([few.close(), many.close()])
  yield {
    measure: 'A search in the inbox with 10,000 annotations, against 1,000',
    pinloop: formatSpread(times.many, ' ms'),
    baseline: formatSpread(times.few, ' ms'),
    result: formatSpread(
      times.many.map((time, round) => time / times.few[round]),
      '×',
    ),
    target: '100 ms',
    met: median(times.many) < 100,
  }
}
