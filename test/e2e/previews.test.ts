import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { serve } from '../support/fixture-app.ts'
import { annotate, button, withBrowser } from '../support/page.ts'
import { ROOT } from '../support/paths.ts'
import { noteAfterClicks, proofApp } from '../support/proof-app.ts'

const openPage = withBrowser()
const replace = (from, to) => ({ replace: [['src/App.tsx', from, to]] })

test('a run is proven, shown on its cards and in a report, previewed, and compared', async () => {
  const app = proofApp({ preview: { addresses: 'names' } })
  onTestFinished(() => app.cli(['down', '--all']).then(() => undefined))
  const server = await serve(app)
  const page = await openPage(server.url, {
    colorScheme: 'dark',
    viewport: { width: 900, height: 400 },
  })
  const rule =
    '@media (prefers-color-scheme: dark) and (width: 900px) { .lead { font-size: 18px } }'
  await noteAfterClicks(page, server.url, { append: { 'src/styles.css': rule } }, '#lead')
  const { id } = await noteAfterClicks(page, server.url, replace('Orders', 'Purchases'), '#help')

  expect((await app.cli(['run'])).stdout).toContain('Seen in the page: font-size 14px → 18px')
  expect((await app.json('show', id)).messages[0].body).toMatch(
    /Unchanged: .* 1 other element on the page changed/,
  )
  expect(await app.json('status')).toEqual([])
  const { markdown, pictures } = await app.json('report', 'run-1', '--out', '../report')
  expect(markdown).toMatch(
    /Verdict: changed[^]*font-size 14px → 18px[^]*!\[before\]\(\w+-before\.png\)[^]*Verdict: unchanged/,
  )
  expect([pictures.length, readFileSync(pictures[0]).equals(readFileSync(pictures[1]))]).toEqual([
    4,
    false,
  ])

  // The toolbar opens the same route in the run's preview. A note written there belongs to the run.
  await page.goto(`${server.url}/orders?tab=2`)
  await page.getByRole('combobox', { name: 'Showing' }).selectOption('run-1')
  await page.getByRole('heading', { name: 'Purchases' }).waitFor()
  expect(page.url()).toMatch(/^http:\/\/app\.run-1\.app\.localhost:\d+\/orders\?tab=2$/)
  await annotate(page, page.locator('h1'), 'Shorter.')
  await expect
    .poll(async () => (await app.json('list')).at(-1))
    .toMatchObject({ note: 'Shorter.', run: 'run-1', approved: true })
  expect([
    await app.json('run', '--name', 'other', '--dry-run'),
    (await app.json('run', '--dry-run')).continues,
  ]).toEqual([null, 'run-1'])

  // A hot update comes through the proxy.
  const [{ worktree }] = await app.json('runs')
  const file = join(worktree, 'src/App.tsx')
  writeFileSync(file, readFileSync(file, 'utf8').replace('Purchases', 'By hand'))
  await page.getByRole('heading', { name: 'By hand' }).waitFor()
  await page.getByRole('combobox', { name: 'Showing' }).selectOption('Original')
  await page.waitForURL(`${server.url}/orders?tab=2`)

  await page.goto(`${server.url}/__pinloop/#/runs/run-1`)
  const [first, second] = [0, 1].map((index) => page.getByRole('article').nth(index))
  await first.getByText('font-size 14px → 18px').waitFor()
  await first.getByRole('slider', { name: 'Before and after' }).fill('80')
  await expect
    .poll(() =>
      first
        .getByAltText('Before')
        .evaluate((it) => [it.naturalWidth, getComputedStyle(it).clipPath]),
    )
    .toEqual([900, 'inset(0px 20% 0px 0px)'])
  await second.getByText('Unchanged', { exact: true }).waitFor()
  await page.getByRole('article', { name: 'Changes made by hand' }).waitFor()

  await button(page, 'Compare').click()
  const [left, right] = ['Original', 'run-1'].map((title) =>
    page.frameLocator(`iframe[title="${title}"]`),
  )
  await right.getByRole('heading', { name: 'By hand' }).waitFor()
  await left.getByRole('heading', { name: 'Orders' }).waitFor()
  const scrollBoth = async () => {
    await left.locator('html').evaluate((it) => it.scrollTo(0, it.scrollTop === 90 ? 91 : 90))
    return right.locator('html').evaluate((it) => it.scrollTop >= 90)
  }
  await expect.poll(scrollBoth).toBe(true)
  await right.locator('html').evaluate(() => history.pushState(null, '', '/late'))
  await left.getByText('At last').waitFor()
})

test('proof signs in, may send what the config allows, and sees a change in a back end', async () => {
  const app = proofApp({
    services: {
      app: { env: { VITE_API: '{{api.url}}' } },
      api: { command: ['node', join(ROOT, 'test/fixtures/service.js')], env: { NAME: 'api' } },
    },
    proof: { storageState: 'login.json', setup: 'sign-in.mjs', allowRequests: ['POST /api/*'] },
  })
  const fetching =
    '<b id="saved" ref={(it) => void fetch(`${import.meta.env.VITE_API ?? \'/api/visits\'}/said`).then(async (answer) => it && (it.title = await answer.text()))}>'
  app.write({
    'api/said.txt': 'old',
    'src/App.tsx': app
      .read('src/App.tsx')
      .replace('<b id="saved">', fetching)
      .replace('>Saved<', '>{localStorage.user} {localStorage.team}<'),
    'login.json': JSON.stringify({
      origins: [
        { origin: 'http://localhost:5173', localStorage: [{ name: 'user', value: 'member' }] },
      ],
    }),
    'sign-in.mjs':
      "export default async ({ page }) => { await page.goto('/'); await page.evaluate(() => (localStorage.team = 'of sales')) }",
  })
  const server = await serve(app)
  const page = await openPage(server.url)
  await page.evaluate(() => Object.assign(localStorage, { user: 'member', team: 'of sales' }) && 0)
  await noteAfterClicks(page, server.url, { write: { 'api/said.txt': 'new' } }, '#saved', ['#save'])
  await page.close()

  expect((await app.json('run')).items[0].proof).toMatchObject({
    verdict: 'changed',
    elements: [
      {
        label: '<b> “member of sales”',
        differences: [{ what: '[title]', before: '“old”', after: '“new”' }],
      },
    ],
  })
})
