import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { copyShop, linkPackages, vite } from '../../support/dev-server.ts'
import {
  annotate,
  button,
  noteField,
  pick,
  pin,
  save,
  toast,
  withBrowser,
} from '../../support/page.ts'
import { folder, SCRIPTED_CONFIG } from '../../support/sandbox.ts'
import { apiAt, serveFor } from '../../support/serve.ts'
import { asVisitor, report, service } from '../../support/team.ts'

const openPage = withBrowser()

/** Starts a team's server, and a site on another origin that serves whatever `files` returns. */
async function team(files) {
  const home = folder()
  const site = await service(({ url }) => {
    const type = { js: 'text/javascript', css: 'text/css' }[url.split('.').at(-1)]
    return [200, files(url, made), { 'content-type': type ?? 'text/html' }]
  })
  const origin = site.url.replace('127.0.0.1', 'pr-1.staging.test')
  const { token } = await home.json(
    'token',
    'create',
    '--scope',
    'submit',
    '--origin',
    '*.staging.test:*',
  )
  const server = await serveFor(home)
  const made = { home, server, token, origin, site }
  return made
}

const plainPage = (_, { server, token }) =>
  `<!doctype html><link rel="icon" href="data:,"><h1>Prices</h1><p><button id="pay">Pay</button></p><script src="${server.url}widget.js" data-token="${token}" async></script>`

const openWidget = (url) => openPage(url, { permissions: [] })

test('one script tag lets a visitor report, and follow the status, with nothing of others or of the agent', async () => {
  const { server, origin, site } = await team(plainPage)
  const page = await openWidget(origin)
  await button(page, 'Pinloop').click()
  await page.getByText('Click what is wrong.').waitFor()
  await pick(page, page.locator('#pay'))
  await page.getByLabel('Name').fill('Ada')
  await page.getByLabel('Email').fill('ada@example.com')
  await noteField(page).focus()
  await save(page, 'It does <b>nothing</b>')
  await toast(page, 'Thank you').waitFor()
  await expect
    .poll(async () => (await server.get('/annotations')).annotations)
    .toMatchObject([
      {
        note: 'It does <b>nothing</b>',
        author: { name: 'Ada' },
        approved: false,
        picture: expect.any(String),
        targets: [{ element: { text: 'Pay' } }],
      },
    ])
  const [{ id }] = (await server.get('/annotations')).annotations
  await server.post(`/annotations/${id}/reply`, { body: 'We are on it' })
  await server.post(`/annotations/${id}/resolve`, { reply: 'Changed Pay.tsx', as: 'agent' })
  await button(page, 'Your reports').click()
  const panel = page.getByRole('dialog', { name: 'Your reports' })
  await expect.poll(() => panel.innerText()).toMatch(/Done[^]*Team\s+We are on it/)
  expect(await panel.innerText()).not.toContain('Pay.tsx')
  await button(page, 'Report a problem').click()
  await button(page, 'It is the whole page').click()
  await noteField(page).waitFor()
  expect([await page.getByLabel('Email').count(), page.problems]).toEqual([0, []])

  const stranger = await openWidget(origin)
  await stranger.waitForFunction(() => window.pinloop)
  expect(await stranger.evaluate(() => window.pinloop.list())).toEqual([])
  const elsewhere = await openWidget(site.url)
  await elsewhere.waitForFunction(() => window.pinloop)
  await expect(elsewhere.evaluate(() => window.pinloop.add('Lost?'))).rejects.toThrow(
    `not for ${site.url}`,
  )
})

test('a reviewer joins a staging build by a link and sees everyone’s pins, and a run maps their note to today’s code', async () => {
  const shop = folder()
  const { home, server, token, origin } = await team((url) =>
    readFileSync(shop.path(`dist${url.startsWith('/assets') ? url : '/index.html'}`)),
  )
  copyShop(shop)
  linkPackages(shop)
  const options = JSON.stringify({ build: true, endpoint: server.url, token })
  shop.write({
    '.gitignore': 'node_modules\ndist\n',
    'vite.config.ts': shop.read('vite.config.ts').replace('pinloop()', `pinloop(${options})`),
  })
  shop.configure({ ...SCRIPTED_CONFIG, remote: { url: server.url, token: '$TEAM' } })
  shop.commitAll()
  await vite(shop, ['build'])

  const { url } = await home.json('invite', '--page', `${origin}/cart`)
  const reviewers = []
  for (const name of ['Designer', 'Client']) {
    const page = await openWidget(url)
    await page.getByLabel('Name').fill(name)
    await button(page, 'Join').click()
    await button(page, 'Annotate').waitFor()
    reviewers.push(page)
  }
  const [designer, client] = reviewers
  await annotate(designer, designer.locator('.total'), '{"write":{"fix.txt":"x"}}')
  await pin(client, 1).click()
  await client.keyboard.type('Agreed')
  await client.keyboard.press('Enter')
  expect([client.url(), await button(client, 'Delete').count()]).toEqual([`${origin}/cart`, 0])
  await designer.reload()
  await pin(designer, 1).click()
  await designer.getByText('Agreed').waitFor()

  const [
    {
      id,
      build,
      targets: [{ source }],
    },
  ] = (await server.get('/annotations')).annotations
  expect(build).toEqual({ commit: shop.git('rev-parse', 'HEAD'), dirty: false })
  shop.write({ [source.filePath]: `// Moved\n${shop.read(source.filePath)}` })
  shop.env.TEAM = (await home.json('token', 'create', '--scope', 'owner')).token
  await shop.cli(['approve', id])
  await shop.cli(['run', '--no-proof'])
  expect(shop.tasks()[0].prompt).toContain(
    `Source: ${source.filePath}:${source.lineNumber + 1}:${source.columnNumber}\n`,
  )
})

test('the inbox is behind a sign-in, follows live, and approves, regroups and exports', async () => {
  const { home, server, token, origin } = await team(plainPage)
  const page = await openPage(server.url)
  const signIn = async (given) => (
    await page.getByLabel('Token').fill(given),
    button(page, 'Sign in').click()
  )
  await signIn(token)
  await page.getByRole('alert').getByText('This is a submit token').waitFor()
  await signIn((await home.json('token', 'create', '--scope', 'owner')).token)
  await page.getByText('No annotations yet').waitFor()
  for (const who of 'ab')
    await apiAt(server.url, token, { origin, ...asVisitor(who, { name: who }) }).post(
      '/annotations',
      report('Pay does <i>nothing</i>'),
    )
  await page.getByRole('link', { name: 'Clusters' }).click()
  await page.getByRole('link', { name: /Pay does <i>nothing.*2 people/ }).click()
  await button(page, '2 reports from 2 people').waitFor()
  await page.getByLabel('Select this page').check()
  await page.locator('.list-pane').getByRole('button', { name: 'Approve' }).click()
  await expect.poll(async () => (await server.get('/annotations?unapproved=true')).total).toBe(0)
  await button(page, 'Split this off').click()
  await page.getByText('1–1 of 1').waitFor()
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByLabel('Export').selectOption('csv'),
  ])
  expect(
    readFileSync(await file.path(), 'utf8')
      .trim()
      .split('\r\n'),
  ).toHaveLength(2)
  await button(page, 'Sign out').click()
  await page.getByLabel('Token').waitFor()

  const { url } = await home.json('invite', '--page', server.url)
  const reviewer = await openPage(url)
  await reviewer.getByLabel('Name').fill('Reviewer')
  await button(reviewer, 'Join').click()
  await reviewer.getByText('1–2 of 2').waitFor()
  expect([
    await reviewer.getByRole('navigation').innerText(),
    reviewer.problems.filter((it) => !it.includes('401')),
  ]).toEqual([expect.stringMatching(/^Inbox\s+2\s+Clusters$/), []])
})
