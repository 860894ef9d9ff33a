import { expect, test } from 'vitest'
import { proofBrowser } from '../../support/chromium.ts'
import { addGesture, changedLines, move, remove, restyle, retext } from '../../support/editing.ts'
import { fixtureApp, serve } from '../../support/fixture-app.ts'
import { withBrowser } from '../../support/page.ts'
import { SCRIPTED_CONFIG } from '../../support/sandbox.ts'

const openPage = withBrowser()

async function project(config, files = {}) {
  const app = fixtureApp({
    app: 'lists',
    stack: 'root',
    files: { '.gitignore': 'node_modules\n', ...files },
  })
  app.configure({ proof: { browser: proofBrowser(app) }, ...config })
  app.commitAll()
  const server = await serve(app)
  const page = await openPage(server.url)
  return {
    app,
    add: (selector, gesture, fields = {}) => addGesture(page, server, selector, gesture, fields),
  }
}

test('with no agent, a run makes and proves each kind of change, and leaves the rest open', async () => {
  const { app, add } = await project({})
  await add('h1', retext('Welcome'))
  await add('h1', restyle({ padding: '6px' }))
  await add('#help', move(0))
  await add('#banner', remove())
  const left = await add('#home u', retext('old'))

  const { exitCode, stdout } = await app.cli(['run', '--json'])
  const run = JSON.parse(stdout)
  const made = run.items.filter(({ commit }) => commit)
  expect([exitCode, changedLines(app)]).toEqual([1, []])
  expect(made.map(({ by, proof }) => `${by} ${proof.verdict}`)).toEqual(
    Array(4).fill('pinloop changed'),
  )
  const { status, messages } = await app.json('show', left)
  expect([status, messages.at(-1).body]).toEqual([
    'open',
    expect.stringMatching(/repeated for each entry.*Install Claude Code/s),
  ])

  await app.cli(['accept', run.name])
  expect(app.read('src/App.tsx')).toContain(
    '<h1 style={{ padding: 6 }}>Welcome</h1>\n      </header>',
  )
})

test('an edit that the page does not show as asked is dropped, and goes to the agent', async () => {
  // A script copies the text to another element, which static analysis of the JSX cannot detect.
  const App = `export default function App() {
  const copy = (heading) => { if (heading) heading.nextSibling.textContent = heading.textContent }
  return <main><h1 ref={copy}>Title</h1><p /></main>
}`
  const { app, add } = await project(SCRIPTED_CONFIG, { 'src/App.tsx': App })
  await add('h1', retext('Welcome'))
  const { items } = await app.json('run')
  expect(items).toMatchObject([{ by: 'agent', commit: null }])
  expect(app.tasks()[0].prompt).toMatch(/Its edit was dropped.*also changed the text/s)
})

test('a gesture with a typed note goes to the agent, with the origins and the run’s earlier changes', async () => {
  const { app, add } = await project({ ...SCRIPTED_CONFIG, proof: { browser: false } })
  await add('h1', retext('Welcome'))
  await add('#shop i', retext('Store'), { note: JSON.stringify({ write: { 'done.txt': 'x' } }) })
  const { items } = await app.json('run')
  expect(items.map(({ by }) => by)).toEqual(['pinloop', 'agent'])
  const [{ prompt }] = app.tasks()
  for (const part of [
    'Text written at: src/App.tsx:7',
    "label: 'Shop'",
    'Box: ',
    '"Title" → "Welcome"',
  ])
    expect(prompt).toContain(part)
})
