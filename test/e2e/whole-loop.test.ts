import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { proofBrowser } from '../support/chromium.ts'
import { callTool, editTurns, installAgent } from '../support/agents.ts'
import { copyShop, startDevServer } from '../support/dev-server.ts'
import { copyCheckout, installPinloop, pack } from '../support/install.ts'
import {
  annotate,
  button,
  clipboard,
  pin,
  pinOffset,
  pointAt,
  positionOf,
  startPicking,
  withBrowser,
} from '../support/page.ts'
import { createSandbox } from '../support/sandbox.ts'

const openPage = withBrowser()
const shop = createSandbox()

beforeAll(async () => {
  const checkout = await copyCheckout()
  copyShop(shop)
  shop.configure({ proof: { browser: proofBrowser(shop) } })
  await installPinloop(shop, await pack(checkout))
  checkout.remove()
  shop.commitAll()
})
afterAll(shop.remove)

test('installing the packed package runs no script and compiles nothing', () => {
  const { packages } = JSON.parse(shop.read('node_modules/.package-lock.json'))
  expect(Object.keys(packages)).toContain('node_modules/libsql')
  expect(
    Object.keys(packages).filter(
      (name) => packages[name].hasInstallScript && !name.endsWith('fsevents'),
    ),
  ).toEqual([])
})

test('a note goes from a click to an accepted change, through the real Claude Code', async () => {
  let letModelAnswer = () => {}
  const held = new Promise<void>((resolve) => (letModelAnswer = resolve))
  const claude = await installAgent('claude', shop, async (turn) => {
    await held
    // The scripted model reads the file's path from the prompt, so a wrong source position fails the test.
    const file = /^Source: (.+?):\d+:\d+$/m.exec(turn.prompt)![1]
    return turn.prompt.includes('Note: Mark prices')
      ? editTurns(turn, file, '/ 100)}</span>', '/ 100)} net</span>', 'Prices now say "net".')
      : editTurns(turn, file, '>Your basket<', '>Your bag<', 'Renamed the heading.')
  })
  onTestFinished(claude.stop)
  shop.write({
    'src/cart/Cart.tsx': shop.read('src/cart/Cart.tsx').replace('>Your cart<', '>Your basket<'),
  })
  const server = await startDevServer(shop)
  onTestFinished(server.stop)
  const at = (file: string, text: string) => `${file}:${positionOf(shop.read(file), text)}`

  // Point, and write a note.
  const page = await openPage(`${server.url}/cart`)
  const price = page.locator('tbody .price').first()
  await price.waitFor()
  await startPicking(page)
  await pointAt(page, price)
  await expect
    .poll(() => page.locator('.highlight-label').textContent())
    .toMatch(/^Price.*Price\.tsx:6$/)
  await page.keyboard.press('Escape')
  await annotate(page, price, 'Mark prices as net.')
  await page.reload()
  await pin(page, 1, 'Open').waitFor()
  expect(await pinOffset(pin(page, 1), price)).toBeLessThan(2)

  // Copy the note to the clipboard with Collect.
  await button(page, 'Collect').click()
  await page.locator('[data-sonner-toast]', { hasText: 'Copied 1 annotation' }).waitFor()
  expect(await clipboard(page)).toContain(
    [
      'Note: Mark prices as net.',
      `Source: ${at('src/components/Price.tsx', '<span')}`,
      'Nearest React component: Price',
      'React owner path: Price › CartRow › Cart › App',
      'React source stack:',
      `- ${at('src/components/Price.tsx', '<span')} (Price)`,
      `- ${at('src/cart/CartRow.tsx', '<Price')} (CartRow)`,
      `- ${at('src/cart/Cart.tsx', '<CartRow')} (Cart)`,
      `- ${at('src/App.tsx', '<Cart ')} (App)`,
      `- ${at('src/main.tsx', '<App')}`,
      'Element tag: span',
      'Element HTML: <span class="price">€42.00</span>',
      'Element text: €42.00',
    ].join('\n'),
  )

  // Run from the toolbar.
  await annotate(page, page.locator('h1'), 'Call it a bag.')
  await button(page, 'Run').click()
  await pin(page, 1, 'Working').waitFor()
  letModelAnswer()
  await pin(page, 1, 'Done').waitFor({ timeout: 90_000 })
  await page.getByText('2 changes ready').waitFor({ timeout: 90_000 })
  expect(
    (await shop.json('list')).map(({ status, messages }) => [status, messages[0].body]),
  ).toEqual([
    [
      'resolved',
      expect.stringMatching(
        /^Prices now say "net".\n\nSeen in the page: text “€42.00” → “€42.00 net”/,
      ),
    ],
    ['resolved', expect.stringMatching(/^Renamed the heading.\n\nSeen in the page/)],
  ])
  expect(shop.git('log', '--format=%s', 'main..pinloop/run-1').split('\n')).toEqual([
    'Call it a bag.',
    'Mark prices as net.',
    'Snapshot of uncommitted work',
  ])
  expect(await price.textContent()).toBe('€42.00')

  // Discard, run from the terminal, read the diff and accept.
  await shop.cli(['discard', 'run-1'])
  await pin(page, 2, 'Open').waitFor()
  expect((await shop.cli(['run', '--name', 'wording', '--no-proof'])).exitCode).toBe(0)
  await pin(page, 2, 'Done').waitFor()
  const { stdout: diff } = await shop.cli(['diff', 'wording'])
  expect(diff).toMatch(/^-.*Your basket.*\n\+.*Your bag/m)
  expect((await shop.cli(['accept', 'wording'])).exitCode).toBe(0)
  await expect.poll(() => price.textContent()).toBe('€42.00 net')
  await expect.poll(() => page.locator('h1').textContent()).toBe('Your bag')
  await pin(page, 1).waitFor({ state: 'detached' })
  expect(shop.git('status', '--porcelain')).toBe(
    ' M src/cart/Cart.tsx\n M src/components/Price.tsx',
  )
  expect(page.problems).toEqual([])
})

test('one note on the requirements ends as a changed requirement, design and app on one branch', async () => {
  const [form, password] = ['src/cart/CheckoutDialog.tsx', 'name="password" autoComplete="off"']
  const edit = (file, from, to) => [
    callTool('Read', { file_path: file }),
    callTool('Edit', { file_path: file, old_string: from, new_string: to }),
  ]
  const documentTurns = [
    ...edit('requirements.md', 'needs an account', 'needs an email, and an account is optional'),
    ...edit(
      'design.md',
      '## Decisions\n',
      '## Decisions\n\n- Guests check out with an email alone.',
    ),
    callTool('Write', { file_path: 'tasks.md', content: '- [ ] Make the password optional.\n' }),
    callTool('StructuredOutput', {
      outcome: 'done',
      summary: 'Guests may check out.',
      followUps: [{ note: 'Make the password optional.', file: form }],
    }),
  ]
  const prompts = new Set<string>()
  const claude = await installAgent('claude', shop, (turn) => {
    prompts.add(turn.prompt)
    if (turn.prompt.includes("You keep a feature's documents"))
      return documentTurns[turn.toolResults.length] ?? { content: 'Done.' }
    return editTurns(
      turn,
      /^File: (.+)$/m.exec(turn.prompt)![1],
      `${password} required`,
      password,
      'It is optional now.',
    )
  })
  onTestFinished(claude.stop)
  shop.commitAll()

  await shop.cli(['add', 'Guests can check out too.', '--file', 'requirements.md:9'])
  const run = await shop.json('run', '--name', 'guests')
  expect(run).toMatchObject({
    error: null,
    items: [{ outcome: 'done', usage: { outputTokens: expect.any(Number) } }, { outcome: 'done' }],
  })
  expect([...prompts].at(-1)).toMatch(
    /an account is optional[^]*Guests check out with an email alone/,
  )
  expect(shop.git('diff', '--name-only', 'main', 'pinloop/guests').split('\n')).toEqual([
    'design.md',
    'requirements.md',
    form,
    'tasks.md',
  ])
  await shop.cli(['accept', 'guests'])
  expect(await shop.json('read')).toMatchObject({ annotations: [], edits: [] })

  const server = await startDevServer(shop)
  onTestFinished(server.stop)
  const page = await openPage(`${server.url}/cart`)
  await button(page, 'Check out').click()
  await page.getByLabel('Email').fill('guest@example.com')
  await button(page, 'Place order').click()
  await page.locator('tbody tr').first().waitFor({ state: 'detached' })
})
