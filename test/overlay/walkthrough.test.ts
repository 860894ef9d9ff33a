import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { beforeEach, expect, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import { button, noteField, pick, pin, startPicking, toast, withBrowser } from '../support/page.ts'
import { pocketsphinx, speak, wavOf } from '../support/speech.ts'

const app = sharedApp({
  stack: 'root',
  files: {
    'src/App.tsx': `import { useState } from 'react'
export default function App() {
  const [count, setCount] = useState(0)
  return (
    <main>
      <h1>Kiln</h1>
      <button onClick={() => setCount(count + 1)}>Buy</button>
      <p>Bought {count}</p>
    </main>
  )
}`,
  },
})
const openPage = withBrowser(() => {
  const file = join(app.sandbox.base, 'speech.wav')
  writeFileSync(
    file,
    wavOf(speak(13, { 1: 'this one is too small', 7: 'this button is completely invisible' })),
  )
  return [
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${file}%noloop`,
    '--auto-accept-this-tab-capture',
  ]
})

beforeEach(async () => {
  app.sandbox.configure({ transcriber: pocketsphinx(app.sandbox.base) })
  for (const { id } of await recordings()) await app.server.api('POST', `/recordings/${id}/delete`)
})

const recordings = async () => (await app.server.api('GET', '/recordings')).json().recordings
const untilHeard = (ms) =>
  expect.poll(async () => (await recordings())[0]?.soundMs, { interval: 100 }).toBeGreaterThan(ms)
const note = (page, number) => page.getByRole('textbox', { name: `Note ${number}` })

async function startRecording(path = '/', permissions = ['microphone']) {
  const page = await openPage(app.server.url + path, { permissions })
  await page.locator('.launcher').click()
  await button(page, 'Record a walkthrough').click()
  await page.getByText(/Use the app and talk|Only clicks are recorded/).waitFor()
  return page
}

test('speech from the microphone is tied to what was clicked, corrected, sent, and kept as a folder that plays offline', async () => {
  const page = await startRecording('/?ticket=SHOP-12')
  const started = Date.now()
  await page.locator('h1').click()
  await sleep(started + 6500 - Date.now())
  await button(page, 'Buy').click()
  await untilHeard(11_000)
  await button(page, 'Stop').click()
  expect([await note(page, 1).inputValue(), await note(page, 2).inputValue()]).toEqual([
    'This one is too small',
    'This button is completely invisible',
  ])
  await page.getByText('Bought 1').waitFor()
  await note(page, 2).fill('This button is too pale')
  await button(page, 'Send 2').click()
  await pin(page, 2).waitFor()
  expect(await app.annotations()).toMatchObject([
    {
      note: 'This one is too small',
      picture: expect.any(String),
      targets: [{ source: { filePath: 'src/App.tsx', lineNumber: 6, exact: true } }],
    },
    { note: 'This button is too pale', approved: true, targets: [{ source: { lineNumber: 7 } }] },
  ])
  expect(page.problems).toEqual([])

  const [{ folder }] = await app.sandbox.json('recordings', '--ticket', 'SHOP-12')
  expect(readdirSync(app.sandbox.path(folder), { recursive: true }).map(String).toSorted()).toEqual(
    [
      'audio.wav',
      'images',
      'images/1.png',
      'images/2.png',
      'player.html',
      'recording.json',
      'walkthrough.md',
    ],
  )
  expect(app.sandbox.read(`${folder}/walkthrough.md`)).toMatch(
    /Said: This one is too small\n[^#]*Source: src\/App.tsx:6:7/,
  )
  const player = await openPage(pathToFileURL(app.sandbox.path(`${folder}/player.html`)).href, {
    offline: true,
  })
  await player.getByRole('button', { name: /invisible/ }).click()
  await player.waitForFunction(
    () =>
      document.querySelector('audio').currentTime > 5 &&
      document.querySelector('img[src$="2.png"]').naturalWidth > 0,
  )
  expect(player.problems).toEqual([])
})

test('a refused microphone still gives a walkthrough of clicks with a video, and a note can be tied to another click', async () => {
  const page = await startRecording('/', [])
  await page.getByText('Only clicks are recorded').waitFor()
  await button(page, 'Add a video of the tab').click()
  await page.getByRole('button', { name: 'Add a video of the tab', pressed: true }).waitFor()
  await page.locator('h1').click()
  await button(page, 'Buy').click()
  await expect.poll(async () => (await recordings())[0].videos.length).toBe(1)
  await button(page, 'Stop').click()
  await note(page, 1).fill('Wider')
  await page.getByLabel('What note 1 is about').selectOption('2')
  await button(page, 'Send 1').click()
  await pin(page, 1).waitFor()
  expect(await app.annotations()).toMatchObject([
    { note: 'Wider', targets: [{ element: { text: 'Buy' } }] },
  ])

  const [{ folder, soundMs }] = await recordings()
  const player = await openPage(pathToFileURL(app.sandbox.path(`${folder}/player.html`)).href)
  await player.waitForFunction(() => document.querySelector('video').videoWidth > 0)
  expect(soundMs).toBe(0)
})

test('a recording goes on after a reload and an outage, and what a crashed tab recorded is offered for review', async () => {
  app.sandbox.configure({})
  const page = await startRecording()
  await page.locator('h1').click()
  await untilHeard(4500)
  await page.route('**/pieces', (route) => route.abort())
  await button(page, 'Buy').click()
  await sleep(500)
  await page.reload()
  await page.getByText('2 clicks').waitFor()
  await page.unroute('**/pieces')
  await page.getByText('Bought').click()
  await expect.poll(async () => (await recordings())[0].markers.length).toBe(3)

  const [{ id, folder }] = await recordings()
  const before = statSync(app.sandbox.path(`${folder}/audio.wav`)).size
  await expect
    .poll(() => statSync(app.sandbox.path(`${folder}/audio.wav`)).size)
    .toBeGreaterThan(before + 32_000)
  await page.goto('chrome://crash').catch(() => undefined)
  const next = await page.context().newPage()
  await next.goto(app.server.url)
  await next.getByText('No transcriber is configured').waitFor()
  expect(await next.getByRole('dialog').getByRole('textbox').count()).toBe(3)
  await button(next, 'Keep for later').click()

  app.sandbox.configure({ transcriber: pocketsphinx(app.sandbox.base) })
  expect(await app.sandbox.json('transcribe')).toMatchObject([
    {
      id,
      problem: null,
      words: expect.arrayContaining([expect.objectContaining({ text: 'this' })]),
    },
  ])
})

test('a dictated note goes straight to a listening agent, and with no transcriber its sound is kept', async () => {
  const page = await openPage(app.server.url, { permissions: ['microphone'] })
  async function dictate() {
    await pick(page, page.locator('h1'))
    await button(page, 'Dictate').click()
    await untilHeard(4500)
    await button(page, 'Stop dictating').click()
  }
  await startPicking(page)
  await dictate()
  expect((await app.sandbox.json('listen')).annotation).toMatchObject({
    note: 'This one is too small',
    targets: [{ source: { lineNumber: 6 } }],
  })
  await expect.poll(recordings).toEqual([])

  app.sandbox.configure({})
  await noteField(page).waitFor({ state: 'detached' })
  await dictate()
  await toast(page, 'The sound is kept').waitFor()
  expect(await recordings()).toMatchObject([
    { kind: 'note', markers: [{ targets: [{ source: { lineNumber: 6 } }] }] },
  ])
})
