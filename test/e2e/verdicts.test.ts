import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { formatDifference } from '../../model/proof/format-proof.ts'
import { createProver } from '../../runner/proof/prover.ts'
import { commitWorktree, resetWorktree } from '../../runner/worktrees/worktree.ts'
import { loadConfig } from '../../project/config-file.ts'
import { findLayout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { serve } from '../support/fixture-app.ts'
import { withBrowser } from '../support/page.ts'
import { ROOT } from '../support/paths.ts'
import { noteAfterClicks, proofApp } from '../support/proof-app.ts'
import { takeEnvironmentOf } from '../support/sandbox.ts'

const openPage = withBrowser()

const app = (from, to) => ['src/App.tsx', from, to]
const css = (rule) => ['src/styles.css', '.lead {', `${rule}\n.lead {`]
const restless = (from, to) => ['src/Restless.tsx', from, to]
const NOTHING = app('class Boundary', '// Nothing\nclass Boundary')
const DIALOG = ['#open']

/**
 * Columns: title, annotated element, file change, expected verdict, text expected in the proof, clicks
 * before the note.
 */
const TABLE = [
  ['new text', '#title', app('Orders', 'Purchases'), 'changed', 'text “Orders” → “Purchases”'],
  ['a font size', '#lead', ['src/styles.css', '14px', '18px'], 'changed', 'font-size 14px → 18px'],
  ['a colour', '#title', css('h1 { color: #777 }'), 'changed', 'contrast 21:1 → 4.4:1'],
  ['text inside it', '#lead', app('<b>open', '<b>late'), 'changed', '<b> “open”: text'],
  [
    'a new child',
    '#title',
    app('Orders', 'Orders <small>3</small>'),
    'changed',
    '<small> “3”: added',
  ],
  ['a link’s address', '#help', app('/help', '/faq'), 'changed', '[href] “/help” → “/faq”'],
  ['its parent’s alignment', '#pay', css('.row { justify-content: end }'), 'changed', 'position'],
  [
    'a new order',
    '#Plate',
    app("'Mug', 'Bowl', 'Plate'", "'Plate', 'Mug', 'Bowl'"),
    'changed',
    'moved',
  ],
  ['its removal', '#cancel', app('<Button id="cancel">Cancel</Button>', ''), 'changed', 'removed'],
  [
    'the removal of its row among look-alikes',
    '#Bowl i',
    app("'Bowl', ", ''),
    'changed',
    'removed',
  ],
  [
    'a shared component',
    '#pay',
    ['src/styles.css', ' 4px', ' 12px'],
    'changed',
    /padding 4px → 12px[^]*“Cancel” at src\/Button/,
  ],
  ['something on a page with a note', undefined, app('Help', 'Support'), 'changed', '“Support”'],
  ['a comment', '#title', NOTHING, 'unchanged'],
  ['a class that does nothing', '#lead', app('"lead">', '"lead intro">'), 'unchanged'],
  ['a wrapper that does nothing', '#offer', app('<Offer />', '<div><Offer /></div>'), 'unchanged'],
  [
    'a style for another colour scheme',
    '#title',
    css('@media (prefers-color-scheme: dark) { h1 { color: red } }'),
    'unchanged',
  ],
  ['the wrong element’s text', '#pay', app('>Cancel<', '>Stop<'), 'unchanged', '“Cancel” → “Stop”'],
  [
    'the wrong element, which pushes it down',
    '#lead',
    css('h1 { font-size: 80px }'),
    'unchanged',
    '<h1>',
  ],
  ['the removal of another row', '#Plate i', app("'Bowl', ", ''), 'unchanged', '“Bowl in stock”'],
  ['a type error', '#title', ['src/typed.ts', '= 1', "= 'one'"], 'broken', 'TS2322'],
  ['a crash', '#title', app('Orders', '{missing.orders}'), 'broken', 'missing is not defined'],
  [
    'a crash inside an error boundary',
    '#offer',
    app('Free shipping', '{missing.offer}'),
    'broken',
    'missing is not defined',
  ],
  ['a syntax error', '#title', app('</h1>', '</h2>'), 'broken', 'src/App.tsx does not compile'],
  [
    'a blank page',
    '#title',
    app('function App() {', 'function App() {\n  if (window) return null'),
    'broken',
    'blank',
  ],
  [
    'text in a dialog',
    '#dialog-title',
    app('Your settings', 'Options'),
    'changed',
    '“Options”',
    DIALOG,
  ],
  ['nothing in a dialog', '#dialog-title', NOTHING, 'unchanged', '', DIALOG],
  [
    'text two clicks deep',
    '#deep',
    app('Advanced', 'Expert'),
    'changed',
    '“Expert”',
    [...DIALOG, '#second'],
  ],
  [
    'a dialog that no longer opens',
    '#dialog-title',
    app('setOpen(true)', 'setOpen(false)'),
    'unverified',
    'no longer lead',
    DIALOG,
  ],
  [
    'text behind a request that writes',
    '#saved',
    app('>Saved<', '>Kept<'),
    'unverified',
    'POST /api/save',
    ['#save'],
  ],
  ['text that comes late', '#late', app('At last', 'Finally'), 'changed', '“Finally”'],
  ['nothing in a clock', '#clock', NOTHING, 'unchanged'],
  [
    'a clock’s size',
    '#clock',
    css('#clock { font-size: 30px }'),
    'changed',
    'font-size 16px → 30px',
  ],
  ['nothing in a counter', '#ticker', NOTHING, 'unverified', 'changes by itself'],
  ['nothing in an animation', '#spinner', NOTHING, 'unchanged'],
  ['an animation’s text', '#spinner', restless('Busy', 'Wait'), 'changed', '“Wait”'],
  ['nothing in data that differs each time', '#visits', NOTHING, 'unverified', 'changes by itself'],
]

test('a table of scripted changes gets at least 95% right verdicts, and never a false "changed"', async () => {
  const tsc = [
    'node',
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--ignoreConfig',
    '--lib',
    'es5',
    '--types',
    '',
    'src/typed.ts',
  ]
  const sandbox = proofApp()
  sandbox.write({ 'src/typed.ts': 'export const count: number = 1\n' })
  const server = await serve(sandbox)
  const page = await openPage(server.url)
  const notes = new Map()
  for (const [, selector, , , , clicks] of TABLE) {
    const url = server.url + (selector === '#late' ? '/late' : '/')
    if (!notes.has(selector))
      notes.set(
        selector,
        await noteAfterClicks(page, url, { result: { outcome: 'question' } }, selector, clicks),
      )
  }
  await page.close()
  await server.stop()
  for (const { id } of [...notes.values()].slice(1))
    await sandbox.inStore((store) =>
      store.changeAnnotation(id, () => ({
        event: 'annotation.deleted',
        actor: 'person',
        deleted: true,
      })),
    )
  const run = await sandbox.json('run', '--no-proof')

  // Each change is made on the same commit, so that no row depends on another.
  takeEnvironmentOf(sandbox)
  const project = await openProject(findLayout(sandbox.root))
  const config = loadConfig(project.layout)
  const prover = createProver(project, config, run, new AbortController().signal)
  onTestFinished(() => prover.close().then(() => project.close()))
  const wrong = []
  for (const [name, selector, [path, from, to], verdict, words = ''] of TABLE) {
    await resetWorktree(run)
    const text = readFileSync(join(run.worktree, path), 'utf8')
    expect(text, name).toContain(from)
    sandbox.write({
      [join('..', run.worktree.slice(sandbox.base.length), path)]: text.replace(from, to),
    })
    config.checks = path === 'src/typed.ts' ? [tsc] : []
    const proof = await prover.prove({
      run,
      annotation: notes.get(selector),
      commit: await commitWorktree(run, name),
      onActivity() {},
    })
    const said = [
      proof.reason,
      ...proof.elements.flatMap(({ differences }) => differences.map(formatDifference)),
      ...proof.others.map(
        ({ label, source, differences }) =>
          `${label} at ${source?.filePath}: ${differences.map(formatDifference).join()}`,
      ),
      ...proof.checks.map(({ output }) => output),
    ].join('\n')
    const hasWords = typeof words === 'string' ? said.includes(words) : words.test(said)
    const isQuiet = from !== NOTHING[1] || proof.otherCount === 0
    if (proof.verdict !== verdict || !hasWords || !isQuiet)
      wrong.push({ name, verdict: proof.verdict, right: verdict, said })
  }
  if (wrong.length > 0) console.warn(wrong)
  expect(
    wrong.filter(({ verdict, right }) => verdict === 'changed' && right !== 'changed'),
  ).toEqual([])
  expect(wrong.length / TABLE.length, JSON.stringify(wrong)).toBeLessThanOrEqual(0.05)
  // Only the user's own click reached `/api/save`. Proof did not repeat the request.
  expect(readFileSync(join(sandbox.env.HOME, 'saves'), 'utf8')).toBe('.')
}, 600_000)
