import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { linkPackages } from '../support/dev-server.ts'
import { serve } from '../support/fixture-app.ts'
import { annotate, button, centreOf, withBrowser } from '../support/page.ts'
import { ROOT } from '../support/paths.ts'
import { folder } from '../support/sandbox.ts'
import { serveFor } from '../support/serve.ts'
import { service } from '../support/team.ts'

const openPage = withBrowser()

function example(name) {
  const app = folder()
  cpSync(join(ROOT, 'examples', name), app.root, {
    recursive: true,
    filter: (path) => !/node_modules|\.pinloop|\.git$/.test(path.slice(ROOT.length)),
  })
  linkPackages(app)
  return app
}

const filesOf = async (app) =>
  (await app.json('list')).map(({ targets }) =>
    targets[0].sourceStack.map(({ filePath }) => filePath),
  )

test('in the iframe example, a note is about the framed app', async () => {
  const app = example('iframe')
  const page = await openPage((await serve(app)).url)
  await button(page, 'Phone').click()
  await annotate(page, page.frameLocator('iframe').locator('h1'), 'Shorter')
  expect([await filesOf(app), page.problems]).toEqual([[['src/app.jsx', 'src/app.jsx']], []])
})

test('the monorepo example comes up with its back end, and a note names the shared package', async () => {
  const app = example('monorepo')
  mkdirSync(app.path('node_modules/@kiln'))
  symlinkSync(app.path('packages/ui'), app.path('node_modules/@kiln/ui'))
  app.git('init')
  onTestFinished(async () => void (await app.cli(['down', '--all'])))
  const page = await openPage((await app.json('up')).url)
  await annotate(page, page.getByText('Sold out'), 'Red')
  expect(await filesOf(app)).toEqual([
    ['packages/ui/badge.jsx', 'apps/web/src/main.jsx', 'apps/web/src/main.jsx'],
  ])
})

test('the plain example sends a report through its script tag', async () => {
  const app = example('plain')
  const { token } = await app.json(
    'token',
    'create',
    '--scope',
    'submit',
    '--origin',
    'localhost:*',
  )
  const html = app
    .read('index.html')
    .replace('YOUR_SUBMIT_TOKEN', token)
    .replace('http://127.0.0.1:7465/__pinloop/', (await serveFor(app)).url)
  const page = await openPage(
    (await service(() => [200, html, { 'content-type': 'text/html' }])).url.replace(
      '127.0.0.1',
      'localhost',
    ),
  )
  await page.locator('.launcher').click()
  await page.getByText('Click what is wrong').waitFor()
  await page.mouse.click(...(await centreOf(button(page, 'Book a place'))))
  await page.getByPlaceholder('What went wrong?').fill('Nothing happens')
  await page.keyboard.press('Enter')
  await expect
    .poll(() => app.json('list'))
    .toMatchObject([{ note: 'Nothing happens', targets: [{ element: { text: 'Book a place' } }] }])
})
