import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import { connectMcp } from '../support/mcp.ts'
import { annotate, button, pin, withBrowser } from '../support/page.ts'
import { ROOT } from '../support/paths.ts'

const app = sharedApp({
  stack: 'root',
  config: "base: '/shop/'",
  files: {
    'src/App.tsx': `export default function App() {
  return (
    <main>
      <h1>Kiln</h1>
      <button style={{ position: 'fixed', left: '50%', top: '50%', translate: '-50% -50%' }}><b>Buy</b></button>
      <p style={{ color: '#ddd' }}>Faint</p>
      <p hidden>Unseen</p>
      <p data-pinloop-private>Private</p>
    </main>
  )
}`,
  },
})
const openPage = withBrowser()

/** Opens a page that has no pins and no listening agent, so only the overlay's loader runs in it. */
async function openQuietPage() {
  const page = await openPage(`${app.server.url}/shop/`)
  await page.waitForResponse(/api\/session/)
  return page
}

function listen() {
  const child = app.sandbox.cli(['listen', '--json'])
  onTestFinished(() => void child.kill('SIGKILL'))
  return { child, heard: async () => JSON.parse((await child).stdout) }
}

test('the toolbar shows a listening agent only while there is one, and "All good" ends its loop', async () => {
  const page = await openQuietPage()
  const indicator = page.getByRole('toolbar').getByText('Listening')
  const killed = listen()
  await indicator.waitFor()
  killed.child.kill('SIGKILL')
  await indicator.waitFor({ state: 'detached' })

  const first = listen()
  await annotate(page, page.locator('h1'), 'Larger')
  const { annotation } = await first.heard()
  expect(annotation.targets[0].source).toMatchObject({ filePath: 'src/App.tsx', lineNumber: 4 })
  await indicator.waitFor({ state: 'detached' })
  await app.sandbox.cli(['reply', annotation.id, 'How much?'])
  await pin(page, 1, 'Waiting for you').waitFor()

  const last = listen()
  await button(page, 'All good').click()
  expect((await last.heard()).type).toBe('review.ended')
  expect(page.problems).toEqual([])
})

test('a question shows on its own page, and is answered there', async () => {
  const page = await openQuietPage()
  await app.sandbox.cli(['ask', 'Elsewhere?', '--page', '/shop/cart'])
  await app.sandbox.cli(['ask', 'Is <b>this</b> right?', '--page', '/shop/'])
  const question = page.getByRole('group', { name: 'The agent asks' })
  await question.getByText('Is <b>this</b> right?').waitFor()
  const { heard } = listen()
  await question.getByRole('textbox').fill('Yes')
  await page.keyboard.press('Enter')
  expect((await heard()).annotation.messages).toMatchObject([{ body: 'Yes' }])
  await question.waitFor({ state: 'detached' })
  await app.sandbox.cli(['ask', 'On the project?'])
  await question.getByText('On the project?').waitFor()
})

test('batch mode holds notes, through a reload, until Send', async () => {
  const page = await openQuietPage()
  await page.evaluate(() => window.pinloop.list())
  await button(page, 'Annotations').click()
  await button(page, 'Settings').click()
  await page.getByLabel('Send notes').selectOption('batch')
  await button(page, 'Close').click()
  await annotate(page, page.locator('h1'), 'One')
  await annotate(page, page.getByText('Faint'), 'Two')
  await page.reload()
  await pin(page, 2, 'Not sent').waitFor()
  expect(await app.sandbox.json('listen', '--timeout', '0')).toBe(null)
  await button(page, 'Send 2').click()
  await pin(page, 2, 'Open').waitFor()
  expect((await app.sandbox.json('read')).annotations).toMatchObject([
    { note: 'One' },
    { note: 'Two' },
  ])
})

test('an agent lists the elements of an open page and annotates them, for the person to approve', async () => {
  const { value } = await connectMcp(app.sandbox)
  await expect(value('list_elements')).rejects.toThrow('No page is open')
  const page = await openQuietPage()
  const { elements } = await value('list_elements')
  expect(elements.map(({ label, source, flags }) => [label, source, ...flags])).toEqual([
    ['main', 'src/App.tsx:3:5'],
    ['heading: Kiln', 'src/App.tsx:4:7'],
    ['button: Buy', 'src/App.tsx:5:7'],
    [expect.stringMatching(/: Faint$/), 'src/App.tsx:6:7', 'low-contrast'],
  ])
  const box = await page.locator('h1').boundingBox()
  expect(elements[1].box).toMatchObject({ x: Math.round(box.x), y: Math.round(box.y) })

  const faint = await value('add_annotation', { note: 'Too faint', selector: elements[3].selector })
  const pointed = await value('add_annotation', { note: 'Vague', x: 0.5, y: 0.5 })
  expect([faint, pointed]).toMatchObject([
    { author: { kind: 'agent' }, approved: false, targets: [{ source: { lineNumber: 6 } }] },
    { targets: [{ element: { text: 'Buy' } }] },
  ])
  await expect(value('add_annotation', { note: 'a', selector: 'nav' })).rejects.toThrow(
    'No element matches',
  )
  expect((await value('read_feedback')).total).toBe(0)
  await pin(page, 1, 'Needs approval').click()
  await button(page, 'Approve for the agent').click()
  expect(await value('wait_for_feedback')).toMatchObject({
    type: 'annotation.created',
    annotation: { id: faint.id },
  })
})

test('the same tools are on window.pinloop, with their definitions as JSON', async () => {
  const page = await openQuietPage()
  const call = (name, input = {}) =>
    page.evaluate((args) => window.pinloop.callTool(...args), [name, input])
  expect(await page.evaluate(() => window.pinloop.tools())).toEqual(
    JSON.parse(readFileSync(join(ROOT, 'dist/page-tools.json'), 'utf8')),
  )
  const { id } = await call('add_annotation', { note: 'Vague', selector: 'h1' })
  expect(await call('list_annotations')).toMatchObject([{ id, approved: false }])
  const waiting = call('wait_for_feedback')
  await annotate(page, page.getByText('Faint'), 'Darker')
  const own = await waiting
  expect(await call('reply', { id: own.id, text: 'How dark?' })).toMatchObject({
    note: 'Darker',
    waitingOn: 'person',
  })
  expect(await call('resolve_annotation', { id: own.id, reply: 'Done' })).toMatchObject({
    status: 'resolved',
    messages: [{ author: { kind: 'agent' } }, { author: { kind: 'agent' } }],
  })
  await expect(call('add_annotation', { note: 'a', x: 2, y: 0 })).rejects.toThrow('x: ')
})

test('an agent’s remark shows in the page, and its reload happens once', async () => {
  const page = await openQuietPage()
  let loads = 0
  page.on('load', () => (loads += 1))
  await app.sandbox.cli(['reload'])
  await expect.poll(() => loads).toBe(1)
  await app.sandbox.cli(['remark', 'Halfway there'])
  await page.getByText('Halfway there').waitFor()
  await app.sandbox.cli(['remark', 'Nearly done'])
  await page.getByText('Nearly done').waitFor()
  expect(loads).toBe(1)
})
