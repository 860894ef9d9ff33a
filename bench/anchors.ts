import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Page } from 'playwright-core'
import { CHANGES, renderApp, seededRandom, type Scene, startingScene } from './anchor-scenes.ts'
import type { Row } from './statistics.ts'
import { startServer, type BenchContext } from './dev-servers.ts'

const TRIALS = 240
const NOTES_PER_TRIAL = 6

type Tally = { found: number; wrong: number }

/** Adds a note to each named element. Elements are identified by a `truth` property, which Pinloop never reads. */
async function annotate(
  page: Page,
  truths: string[],
): Promise<{ id: string; selector: string; truth: string }[]> {
  return page.evaluate(async (wanted) => {
    const notes = []
    for (const truth of wanted) {
      const element = [...document.querySelectorAll('#root *')].find((it) => it.truth === truth)
      const { id, targets } = await window.pinloop.add(truth, { elements: [element] })
      notes.push({ id, selector: targets[0].element.selector, truth })
    }
    return notes
  }, truths)
}

export async function* anchors({ generated, browser }: BenchContext): AsyncGenerator<Row> {
  const random = seededRandom(Number(process.env.SEED ?? 3))
  const server = await startServer(generated, 'pinloop')
  const page = await browser.newPage()
  const tallies: Record<'pinloop' | 'selector', Tally> = {
    pinloop: { found: 0, wrong: 0 },
    selector: { found: 0, wrong: 0 },
  }
  let [surviving, removed, version] = [0, 0, 0]

  /** Writes the scene's source file, and waits until a hot update or a reload shows it in the page. */
  async function show(scene: Scene): Promise<string[]> {
    version += 1
    // Vite's file watcher drops a change that comes right after another.
    await sleep(100)
    writeFileSync(join(generated, 'src', 'Scene.tsx'), renderApp(scene, version))
    if (version === 1) await page.goto(`${server.url}scene.html`)
    await page.waitForFunction(`window.shownVersion === ${version} && window.pinloop`, null, {
      polling: 10,
    })
    return page.evaluate(() =>
      [...document.querySelectorAll('#root *')].flatMap((it) => it.truth ?? []),
    )
  }

  for (let trial = 0; trial < TRIALS; trial += 1) {
    const scene = startingScene(random)
    const before = await show(scene)
    const [name, change] = Object.entries(CHANGES)[trial % Object.keys(CHANGES).length]
    // Half of the notes go on elements that the change affects.
    const touched = change(scene, random)
    const sample = (from: string[], count: number): string[] =>
      from
        .map((it) => [random(), it] as const)
        .toSorted(([a], [b]) => a - b)
        .slice(0, count)
        .map(([, it]) => it)
    const near = sample(
      before.filter((it) => touched.some((prefix) => it === prefix || it.startsWith(`${prefix}.`))),
      NOTES_PER_TRIAL / 2,
    )
    const notes = await annotate(page, [
      ...near,
      ...sample(
        before.filter((it) => !near.includes(it)),
        NOTES_PER_TRIAL - near.length,
      ),
    ])
    const after = await show(scene)

    for (const { id, selector, truth } of notes) {
      const answers = await page.evaluate(
        async ([noteId, css]) => {
          const [located] = await window.pinloop.locate(noteId)
          await window.pinloop.remove(noteId)
          return [located, document.querySelector(css)].map(
            (it) => it && (it.truth ?? 'another element'),
          )
        },
        [id, selector],
      )
      if (after.includes(truth)) surviving += 1
      else removed += 1
      for (const [index, tally] of [tallies.pinloop, tallies.selector].entries()) {
        if (answers[index] === truth) tally.found += 1
        else if (answers[index]) tally.wrong += 1
      }
      if (process.env.VERBOSE && answers[0] !== (after.includes(truth) ? truth : null)) {
        console.error(`${name}: ${truth} gave ${answers[0]} (keys: ${scene.keys})`)
      }
    }
  }
  await page.close()
  await server.stop()

  const share = ({ found }: Tally): string => `${((found / surviving) * 100).toFixed(1)}%`
  const { pinloop, selector } = tallies
  yield {
    measure: `Surviving elements found after ${TRIALS} changes, against a CSS selector`,
    pinloop: `${pinloop.found} of ${surviving}`,
    baseline: share(selector),
    result: share(pinloop),
    target: '98%',
    met: pinloop.found / surviving >= 0.98,
  }
  yield {
    measure: `Pinned to a wrong element, with ${removed} of the elements removed`,
    pinloop: `${pinloop.wrong} of ${surviving + removed}`,
    baseline: String(selector.wrong),
    result: String(pinloop.wrong),
    target: '0',
    met: pinloop.wrong === 0,
  }
}
