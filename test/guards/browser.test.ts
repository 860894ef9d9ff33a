import { expect, test } from 'vitest'
import { fixtureApp, serve } from '../support/fixture-app.ts'
import {
  annotate,
  button,
  noteField,
  pick,
  pin,
  startPicking,
  toast,
  withBrowser,
} from '../support/page.ts'
import { SCRIPTED_CONFIG } from '../support/sandbox.ts'
import { report, source } from '../support/team.ts'

const EVIL =
  '"><img src=x onerror="window.ran=1"><script>window.ran=1</script>[a](javascript:window.ran=1)'

const SPEC = {
  stack: 'root',
  files: {
    'src/App.tsx':
      'export default function App() {\n  return <h1 style={{ marginTop: 200 }}>Kiln</h1>\n}',
    'requirements.md': `# ${EVIL}\n\n${EVIL}\n`,
    '.gitignore': 'node_modules\n',
  },
}
const openPage = withBrowser()

async function expectText(page) {
  await page.getByText('onerror').first().waitFor()
  expect([
    await page.locator('img[src=x], [href^=javascript]').count(),
    await page.evaluate(() => window.ran),
  ]).toEqual([0, undefined])
}

test('markup in any field stays text in the overlay and in each view of the shell', async () => {
  const app = fixtureApp(SPEC)
  app.configure(SCRIPTED_CONFIG)
  app.commitAll()
  const { url } = await serve(app)
  const {
    targets: [target],
  } = report('', {}, { ...source(EVIL), componentName: EVIL })
  const targets = [
    {
      ...target,
      componentPath: [EVIL],
      element: { tagName: EVIL, text: EVIL, html: EVIL, selector: EVIL },
    },
  ]
  const { id } = await app.note(EVIL, {
    targets,
    page: { domain: EVIL, path: '/' },
    recent: [{ kind: 'log', text: EVIL, secondsAgo: 1, count: 1 }],
  })
  await app.script({ write: { 'a.html': EVIL }, result: { summary: EVIL } })
  await app.cli(['run', '--no-proof'])
  await app.cli(['ask', EVIL])
  await app.cli(['remark', EVIL])
  app.write({ 'requirements.md': `${EVIL} again\n` })

  const page = await openPage(url)
  await expectText(page)
  await button(page, 'Annotations').click()
  await page
    .getByRole('button', { name: /onerror/ })
    .first()
    .click()
  await expectText(page)
  for (const view of [`inbox/${id}`, 'documents/requirements.md', 'edits', 'runs/run-1'])
    await expectText(await openPage(`${url}/__pinloop/#/${view}`))
})

test('a note that is too long stays in its field, and one written offline arrives once', async () => {
  const app = fixtureApp(SPEC)
  const { url } = await serve(app)
  const page = await openPage(url)
  await startPicking(page)
  await pick(page, page.locator('h1'))
  await noteField(page).fill('x'.repeat(20_001))
  await page.keyboard.press('Enter')
  await toast(page, 'at most 20000 characters').waitFor()
  expect(await noteField(page).inputValue()).toHaveLength(20_001)
  await page.keyboard.press('Escape')
  await page.keyboard.press('Escape')

  await page.context().setOffline(true)
  await annotate(page, page.locator('h1'), 'In a tunnel')
  await pin(page, 1, 'Queued').waitFor()
  await page.context().setOffline(false)
  await pin(page, 1, 'Open').waitFor()
  await page.reload()
  await pin(page, 1, 'Open').waitFor()
  expect(await app.json('list')).toMatchObject([{ note: 'In a tunnel' }])
})
