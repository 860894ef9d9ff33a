import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import { annotate, button, positionOf, withBrowser } from '../support/page.ts'

const APP = `import { attachError, log, state } from 'pinloop'

type Cart = { items: string[] }
function total(cart: Cart): number {
  throw new RangeError('No items in ' + cart.items.length)
}

export default function App() {
  return (
    <main>
      <h1>Kiln</h1>
      <button onClick={() => total({ items: [] })}>Throw</button>
      <button onClick={() => void Promise.reject(new Error('Declined'))}>Reject</button>
      <button onClick={() => fetch('/api/pay?card=4242', { method: 'POST', body: 'cvc 123' })}>Pay</button>
      <button onClick={() => fetch('/slow').then((it) => it.text())}>Wait</button>
      <button onClick={() => history.pushState(null, '', 'cart?token=hush')}>Go</button>
      <button onClick={() => (log('opened', { password: 'hunter2' }), state('cart', [1]), attachError(new Error('Caught'), { step: 2 }))}>Tell</button>
    </main>
  )
}`

const app = sharedApp({
  stack: 'root',
  config: "base: '/shop/'",
  plugins: `react(), pinloop(), { name: 'slow', configureServer: (it) => void it.middlewares.use('/slow', (_, response) => setTimeout(() => response.end('Late'), 1100)) }`,
  files: { 'src/App.tsx': APP },
})
const openPage = withBrowser()
const open = () => openPage(`${app.server.url}/shop/`)
const lines = ({ recent }) =>
  recent.map(({ kind, text }) => `${kind}: ${text.replace(/\d+ ms/, 'N ms')}`)

test('a note includes errors from before the overlay loaded, with source-mapped stacks and no secrets', async () => {
  const page = await open()
  const scripts = []
  page.on('request', (it) => it.url().includes('/__pinloop/overlay/') && scripts.push(it.url()))
  for (const name of ['Throw', 'Reject', 'Pay', 'Go']) await button(page, name).click()
  await Promise.all([
    page.waitForEvent('requestfinished', (it) => it.url().endsWith('/slow')),
    button(page, 'Wait').click(),
  ])
  expect(scripts).toEqual([])
  await button(page, 'Tell').click()
  await annotate(page, page.locator('h1'), 'Paying fails')

  const [annotation] = await app.annotations()
  expect(lines(annotation).toSorted()).toEqual([
    'error: Error: Caught {step: 2}',
    'error: RangeError: No items in 0',
    'error: Unhandled rejection: Error: Declined',
    'log: opened {password: REDACTED}',
    'navigation: /shop/',
    'navigation: /shop/cart?token=REDACTED',
    'request: /api/pay?card answered 404 after N ms',
    'request: /slow answered 200 after N ms',
    'state: cart [1]',
  ])
  const { stdout } = await app.sandbox.cli(['export'])
  expect(stdout).toContain(
    `No items in 0 at src/App.tsx:${positionOf(APP, 'new RangeError')} < src/App.tsx:${positionOf(APP, 'total({')}`,
  )
  expect(stdout.match(/ s before, /g)).toHaveLength(6)
})

test('wrapping console and fetch passes everything through, beside another reporter, and can be undone', async () => {
  const page = await open()
  await page.waitForFunction(() => window.pinloop)
  const seen = await page.evaluate(async () => {
    const [plainFetch, others] = [fetch, []]
    const undo = await window.pinloop.wrap('console', 'fetch')
    const ours = console.warn
    const theirs = (console.warn = (...args) => (others.push(args[0]), ours(...args)))
    console.warn('Careful', 1)
    const { status } = await fetch('/api/pay', { method: 'post' })
    const unhandled = new Promise((resolve) =>
      addEventListener('unhandledrejection', ({ reason }) => resolve(reason.name)),
    )
    void fetch('/api/pay', { signal: AbortSignal.abort() })
    const result = { status, unhandled: await unhandled }
    undo()
    console.warn('After')
    return {
      ...result,
      others,
      isRestored: fetch === plainFetch && console.warn === theirs,
      note: await window.pinloop.add('Look'),
    }
  })
  expect(seen).toMatchObject({
    status: 404,
    unhandled: 'AbortError',
    others: ['Careful', 'After'],
    isRestored: true,
  })
  expect(page.messages).toEqual(expect.arrayContaining(['Careful 1', 'After']))
  expect(lines(seen.note).filter((it) => /^(log|request)/.test(it))).toEqual([
    'log: console.warn: Careful 1',
    'request: POST /api/pay answered 404 after N ms',
  ])
})

test('"pinloop tail" prints a page’s earlier events and then each new one, once, as text', async () => {
  const page = await open()
  await page.waitForResponse(/api\/session/)
  await button(page, 'Throw').click()
  const child = app.sandbox.cli(['tail'])
  onTestFinished(() => void child.kill())
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  await once(child.stdout, 'data')
  await page.evaluate(() => window.pinloop.log('\u001b[2Jlive'))
  await expect.poll(() => output).toContain('live')
  expect(output.replace(/^\S+ | at .*/gm, '')).toBe(
    'navigation: /shop/\nerror: RangeError: No items in 0\nlog: \ufffd[2Jlive\n',
  )
})
