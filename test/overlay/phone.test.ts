import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { get } from 'node:https'
import { expect, onTestFinished, test } from 'vitest'
import { sharedApp } from '../support/fixture-app.ts'
import { button, noteField, pin, toast, withBrowser } from '../support/page.ts'
import { firstOutput } from '../support/serve.ts'

const app = sharedApp({
  stack: 'root',
  files: {
    'src/App.tsx': `export default function App() {\n  return <><meta name="viewport" content="width=device-width" /><h1>Kiln</h1></>\n}`,
  },
})
const openPage = withBrowser(() => [
  '--use-fake-device-for-media-stream',
  '--ignore-certificate-errors',
])
const PHONE = {
  viewport: { width: 390, height: 844 },
  hasTouch: true,
  isMobile: true,
  permissions: [],
}

async function pairByTerminal(...flags) {
  const child = app.sandbox.cli(['phone', '--json', ...flags])
  onTestFinished(() => void child.kill())
  return { ...(await firstOutput(child)), child }
}

/**
 * Checks the sizes of all controls in one evaluation, because controls appear and disappear while the
 * overlay loads.
 */
async function expectComfortable(page) {
  const controls = await page
    .locator('pinloop-overlay')
    .locator('button:visible, textarea:visible')
    .evaluateAll((all) =>
      all.map((it) => ({
        ...it.getBoundingClientRect().toJSON(),
        html: it.outerHTML.slice(0, 99),
      })),
    )
  const isComfortable = ({ left, right, top, bottom, width, height }) =>
    left >= 0 && right <= 390 && top >= 0 && bottom <= 844 && Math.min(width, height) >= 24
  expect(controls).not.toEqual([])
  expect(controls.filter((it) => !isComfortable(it))).toEqual([])
}

test('a phone joins as a guest by the toolbar’s QR code, and the whole overlay fits its screen', async () => {
  const desktop = await openPage(`${app.server.url}/?tab=2`)
  await desktop.locator('.launcher').click()
  await button(desktop, 'Open on a phone').click()
  const url = await desktop
    .getByRole('img', { name: /^http:\/\/127.0.0.2/ })
    .getAttribute('aria-label')
  const { origin } = new URL(url)
  for (const path of ['/', '/src/App.tsx', '/__pinloop/phone/guess'])
    expect((await fetch(origin + path)).status).toBe(401)

  const phone = await openPage(url, PHONE)
  expect(phone.url()).toBe(`${origin}/?tab=2`)
  await phone.locator('.launcher').tap()
  await phone.getByRole('button', { name: 'Annotate', pressed: true }).waitFor()
  await expectComfortable(phone)
  await phone.locator('h1').tap()
  await noteField(phone).fill('Larger')
  await button(phone, 'Dictate').waitFor()
  await expectComfortable(phone)
  await button(phone, 'Save').tap()
  await pin(desktop, 1, 'Needs approval').waitFor()
  expect(await button(phone, 'Run').count()).toBe(0)

  await button(phone, 'Record a walkthrough').tap()
  await button(phone, 'Stop').waitFor()
  await phone.locator('h1').tap()
  await phone.getByText('1 click').waitFor()
  await expectComfortable(phone)
  await button(phone, 'Stop').tap()
  await phone.getByRole('textbox', { name: 'Note 1' }).waitFor()
  await expectComfortable(phone)
})

test('over plain HTTP the overlay says that the microphone needs HTTPS', async () => {
  // Browsers treat every loopback address as a secure context, so use a host name instead.
  const { port } = app.server
  const phone = await openPage('about:blank', PHONE)
  await phone.route(`http://phone.test:${port}/**`, async (route) => {
    const headers = { ...route.request().headers(), origin: app.server.url }
    if (route.request().url().endsWith('/events')) return
    await route.fulfill({
      response: await route.fetch({
        url: route.request().url().replace('phone.test', '127.0.0.1'),
        headers,
      }),
    })
  })
  await phone.goto(`http://phone.test:${port}/`)
  await phone.locator('.launcher').tap()
  await phone.getByRole('button', { name: 'Annotate', pressed: true }).waitFor()
  await phone.locator('h1').tap()
  await button(phone, 'Dictate').tap()
  await toast(phone, 'The microphone needs HTTPS').waitFor()
  await phone.unrouteAll({ behavior: 'ignoreErrors' })
})

test('"pinloop phone --https --owner" has a certificate for its address, hears the microphone, and ends with its process', async () => {
  const { url, authority, child } = await pairByTerminal('--https', '--owner', '--ticket', 'T-7')
  const [offered] = await once(get(authority, { rejectUnauthorized: false }), 'response')
  const ca = new X509Certificate(Buffer.concat(await offered.toArray())).toString()
  const [checked] = await once(get(url, { ca }), 'response')
  expect(checked.resume().statusCode).toBe(302)

  const phone = await openPage(url, { ...PHONE, permissions: ['microphone'] })
  await phone.locator('.launcher').tap()
  await button(phone, 'Run').waitFor()
  await expectComfortable(phone)
  await button(phone, 'Record a walkthrough').tap()
  await expect
    .poll(async () => (await app.sandbox.json('recordings', '--ticket', 'T-7'))[0]?.soundMs)
    .toBeGreaterThan(0)
  child.kill('SIGINT')
  await child
  await expect(once(get(url, { ca, agent: false }), 'response')).rejects.toThrow('ECONNREFUSED')
})
