import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, onTestFinished, test } from 'vitest'
import { draft } from '../support/annotations.ts'
import { copyShop, linkPackages } from '../support/dev-server.ts'
import { serve } from '../support/fixture-app.ts'
import { FORMS } from '../support/forms.ts'
import { annotate, button, noteField, pin, withBrowser } from '../support/page.ts'
import { folder, repository, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const openPage = withBrowser()
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

const view = (page, name) =>
  page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name }).click()
const notice = (page, text) => page.locator('.notice-bar', { hasText: text })

async function expectAccessible(page) {
  const { violations } = await page.evaluate(
    `${AXE}; axe.run({ runOnly: ['wcag2a', 'wcag2aa'], iframes: false })`,
  )
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([])
}

/** Opens the shell from `pinloop serve`, without Vite. */
async function openShell(project, hash = '') {
  const serving = project.cli(['serve', '--port', '0', '--json'])
  onTestFinished(async () => {
    serving.kill('SIGINT')
    expect((await serving).exitCode).toBe(0)
  })
  const printed = await new Promise((resolve) => serving.stdout.once('data', resolve))
  return openPage(JSON.parse(String(printed)).url + hash)
}

test('a note on a document goes to an accepted run, and the app is annotated by one overlay', async () => {
  const shop = folder()
  copyShop(shop)
  linkPackages(shop)
  shop.configure({ ...SCRIPTED_CONFIG, proof: { browser: false } })
  shop.commitAll()
  const server = await serve(shop)
  await expect.poll(server.output).toContain(`Pinloop: ${server.url}/__pinloop/`)
  const app = await openPage(server.url)
  await app.locator('.launcher').click()
  const [page] = await Promise.all([
    app.context().waitForEvent('page'),
    button(app, 'Open the review shell').click(),
  ])
  await app.close()

  await view(page, 'App')
  const frame = page.frameLocator('iframe')
  await frame.locator('h1').waitFor()
  await page.getByRole('textbox', { name: 'Address' }).fill('cart')
  await page.keyboard.press('Enter')
  await button(page, 'Phone').click()
  await expect
    .poll(() => frame.locator('html').evaluate(() => [innerWidth, location.pathname]))
    .toEqual([390, '/cart'])
  await annotate(page, frame.locator('h1'), JSON.stringify({ write: { 'unwanted.txt': 'x' } }))
  await pin(page, 1).waitFor()
  expect([
    await page.locator('pinloop-overlay').count(),
    await frame.locator('pinloop-overlay').count(),
  ]).toEqual([1, 0])

  await view(page, 'Documents')
  await page.getByText('Checking out needs an account').click({ clickCount: 3 })
  const followUp = {
    note: JSON.stringify({ replace: [['src/cart/Cart.tsx', 'Your cart<', 'Guest cart<']] }),
  }
  const script = {
    replace: [['requirements.md', 'needs an account', 'needs no account']],
    result: { followUps: [followUp], usage: { inputTokens: 1200, outputTokens: 30 } },
  }
  await page.keyboard.type('{')
  expect(await noteField(page).inputValue()).toBe('{')
  await noteField(page).fill(JSON.stringify(script))
  await page.keyboard.press('Enter')
  await page.getByRole('article', { name: 'Note' }).waitFor()
  expect((await shop.json('list'))[1]).toMatchObject({
    artifact: 'requirements',
    file: { line: 9, quote: { exact: expect.stringMatching(/^Checking.*password\.$/) } },
  })
  await expectAccessible(page)

  await button(page, 'Run').click()
  await button(page, 'Accept all').waitFor()
  const cards = page.getByRole('article')
  await expect
    .poll(() => cards.first().locator('[data-kind=added] [data-differs]').allTextContents())
    .toEqual(['no'])
  await cards.first().getByText('1,200 tokens in, 30 out').waitFor()
  await cards.first().getByText("The agent's log").click()
  await cards.first().getByRole('log').getByText('Thinking…').waitFor()
  await expectAccessible(page)

  // With the keyboard, use "Ask again" on the second card, discard that card, and accept the rest.
  // Press both keys within one animation frame.
  await page.evaluate(async () => {
    for (const key of 'jr') {
      dispatchEvent(new KeyboardEvent('keydown', { key }))
      await new Promise((resolve) => setTimeout(resolve))
    }
  })
  await page
    .getByRole('textbox', { name: 'Ask again' })
    .fill(JSON.stringify({ write: { 'again.txt': 'x' } }))
  await page.keyboard.press('Enter')
  await cards.nth(1).getByText('again.txt').waitFor()
  await button(page, 'Accept all').waitFor()
  await page.keyboard.press('d')
  await cards.nth(1).getByText('Discarded', { exact: true }).waitFor()
  await notice(page, 'Discarded the change').waitFor()
  await page.keyboard.press('Shift+A')
  await notice(page, 'Merged 2 changes').waitFor()
  expect(shop.git('status', '--porcelain')).toBe(' M requirements.md\n M src/cart/Cart.tsx')
  await view(page, 'App')
  await frame.getByText('Guest cart').waitFor()
})

test('a document is edited in place, never over a change on disk, and its notes keep their text', async () => {
  const save = (...lines) => FORMS['UTF-16'](`# Café\n\n${lines.map((it) => `- ${it}\n`).join('')}`)
  const hostile =
    '<img src=x onerror=alert(1)> ![a](http://other.test/a.png) [b](javascript:alert(1))'
  const project = repository({
    'shop/design.md': save('Prices are whole cents.', 'Buttons are round.', hostile),
  })
  const page = await openShell(project, '#/documents')
  await page.getByText('Prices are whole cents.').click({ clickCount: 3 })
  await noteField(page).fill('Why?')
  await page.keyboard.press('Enter')
  const highlighted = () => page.evaluate(() => [...CSS.highlights.get('noted')].map(String))
  await expect.poll(highlighted).toEqual(['Prices are whole cents.'])
  expect(await page.locator('.document :is(img, a[href^=javascript])').count()).toBe(0)

  await button(page, 'Edit').click()
  const field = page.getByRole('textbox', { name: 'The text of shop/design.md' })
  await field.fill((await field.inputValue()).replace('whole cents', 'whole pence'))
  project.write({ 'shop/design.md': save('Prices are whole cents.', 'Buttons are square.') })
  await page.reload()
  await button(page, 'Save').click()
  await expect.poll(highlighted).toEqual(['Prices are whole pence.'])
  expect(readFileSync(project.path('shop/design.md'))).toEqual(
    save('Prices are whole pence.', 'Buttons are square.'),
  )

  await button(page, 'Edit').click()
  await field.fill((await field.inputValue()).replace('square', 'oval'))
  project.write({ 'shop/design.md': save('Buttons are flat.') })
  await button(page, 'Save').click()
  await notice(page, 'has changed on disk').waitFor()
  expect([readFileSync(project.path('shop/design.md')), await field.inputValue()]).toEqual([
    save('Buttons are flat.'),
    expect.stringContaining('oval'),
  ])
  await button(page, 'Cancel').click()
  await page.getByText('Its text is gone').waitFor()

  await view(page, 'Edits')
  await button(page, 'Reject').click()
  await button(page, 'Reject the edit').click()
  await page.getByText('No pending edits').waitFor()
  await button(page, 'Undo').click()
  await page.locator('[data-kind=added]', { hasText: 'flat' }).waitFor()
  await expectAccessible(page)
  await button(page, 'Accept').click()
  await page.getByText('No pending edits').waitFor()
  expect(readFileSync(project.path('shop/design.md'))).toEqual(save('Buttons are flat.'))
})

test('the inbox filters, searches, pages and acts on many, and follows the store', async () => {
  const project = repository()
  await project.inStore((store) =>
    store.transaction(async (tx) => {
      for (let index = 0; index < 130; index += 1) {
        const page = { domain: '', path: index % 2 ? '/cart' : '/' }
        await tx.addAnnotation(
          draft({
            note: `Note ${index} ${index === 7 ? 'Élan 100%' : ''}`,
            page,
            artifact: index < 3 ? 'design' : 'code',
          }),
        )
      }
    }),
  )
  const page = await openShell(project)
  const shows = (text) => page.getByText(text, { exact: true }).waitFor()
  await shows('1–50 of 130')
  await button(page, 'Older').click()
  await shows('51–100 of 130')
  await page.getByRole('searchbox').fill('élan %')
  await shows('1–1 of 1')
  await page.getByRole('searchbox').fill('')
  await page.getByRole('combobox', { name: 'Page' }).selectOption('/cart')
  await shows('1–50 of 65')

  await page.getByRole('checkbox', { name: 'Select this page' }).check()
  await button(page, 'Select all 65').click()
  await button(page, 'Delete').click()
  await shows('Nothing matches')
  await button(page, 'Undo').click()
  await page.getByRole('combobox', { name: 'Artifact' }).selectOption('Design')
  await shows('1–1 of 1')

  await page.getByRole('link', { name: /Note 1 / }).click()
  const id = page.url().split('/').at(-1)
  await project.cli(['reply', id, '<b>Which</b> one?'])
  await shows('<b>Which</b> one?')
  await expectAccessible(page)
  await page.getByRole('textbox', { name: 'Reply' }).fill('This one.')
  await page.keyboard.press('Enter')
  await shows('This one.')
  expect(await project.json('show', id)).toMatchObject({ waitingOn: 'agent' })
  expect(page.problems).toEqual([])
})

test('a run shows its plan while it works, can be cancelled, and is updated after a conflict', async () => {
  const project = repository({ 'a.txt': 'one\n' })
  await project.script({ append: { 'a.txt': 'agent\n' } })
  await project.script({ waitFor: project.path('never') })
  await project.json('add', 'Later, please.')
  const page = await openShell(project)
  await button(page, 'Run').click()
  await page
    .getByRole('region', { name: 'Progress' })
    .getByRole('heading', { name: /waitFor/ })
    .waitFor()
  await page.getByRole('list', { name: 'Still to do' }).getByText('Later, please.').waitFor()
  await button(page, 'Cancel').click()
  await page.getByText('The run was cancelled. 2 items still to do.').waitFor()

  for (const { id } of (await project.json('read')).annotations) await project.cli(['reject', id])
  project.write({ 'a.txt': 'one\nmine\n' })
  await button(page, 'Accept all').click()
  await button(page, 'Update the run').click()
  await page.locator('[data-kind=same]', { hasText: 'mine' }).waitFor()
  await button(page, 'Accept all').click()
  await expect.poll(() => project.read('a.txt')).toBe('one\nmine\nagent\n')
  await notice(page, 'Merged').getByRole('button', { name: 'Undo' }).click()
  await expect.poll(() => project.read('a.txt')).toBe('one\nmine\n')
})

test('a run names a file that is too large, and asks before it is accepted on another branch', async () => {
  const project = repository({ 'a.txt': 'one\n' })
  project.git('switch', '--create', 'feature')
  project.git('commit', '--allow-empty', '--message=Feature')
  project.write({ 'video.bin': Buffer.alloc(21 * 2 ** 20) })
  await project.script({ append: { 'a.txt': 'agent\n' } })
  await project.json('run')
  project.git('switch', 'main')
  const page = await openShell(project, '#/runs/run-1')
  await page.locator('.callout', { hasText: 'video.bin' }).waitFor()
  await button(page, 'Accept all').click()
  await notice(page, /feature.*main|main.*feature/).waitFor()
  expect(project.read('a.txt')).toBe('one\n')
  await button(page, 'Accept here').click()
  await expect.poll(() => project.read('a.txt')).toBe('one\nagent\n')
})
