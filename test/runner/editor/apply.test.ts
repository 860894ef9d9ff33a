import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { addGesture, changedLines, editedApp, restyle, retext } from '../../support/editing.ts'
import { FORMS } from '../../support/forms.ts'
import { button, noteField, pick, startPicking, toast } from '../../support/page.ts'
import { KILLER } from '../../support/paths.ts'

const app = editedApp({ app: 'styles' })

const add = async (selector, gesture, fields = {}) =>
  addGesture(await app.open(), app.server, selector, gesture, fields)

test('apply writes the change, resolves the note, is no direct edit, and undo takes it back', async () => {
  const { sandbox } = app
  const id = await add('h1', retext('Heading'))
  expect(await sandbox.json('apply', id)).toMatchObject({
    annotation: { note: '"Title" → "Heading"', status: 'resolved' },
    files: ['src/App.tsx'],
  })
  expect([await sandbox.edits(), sandbox.git('diff', '--cached')]).toEqual([{}, ''])
  expect((await sandbox.cli(['apply', id])).exitCode).toBe(1)

  sandbox.write({ 'src/App.tsx': `${sandbox.read('src/App.tsx')}// Mine\n` })
  await sandbox.cli(['undo'])
  expect([changedLines(sandbox), (await sandbox.json('show', id)).status]).toEqual([
    ['+ // Mine'],
    'open',
  ])
})

test('a gesture with a typed note is not applied', async () => {
  const id = await add('h1', retext('Heading'), { note: 'And make it friendlier' })
  const { exitCode, stderr } = await app.sandbox.cli(['apply', id])
  expect([exitCode, stderr, changedLines(app.sandbox)]).toEqual([
    1,
    expect.stringContaining('words of its own'),
    [],
  ])
})

test.each(Object.keys(FORMS))('a stylesheet in %s keeps its form', async (form) => {
  const id = await add('h1', restyle({ 'text-align': 'right' }))
  const text = `/* Café */\n${app.sandbox.read('src/page.css')}`
  app.sandbox.write({ 'src/page.css': FORMS[form](text) })
  expect((await app.apply(id)).reason).toBe('')
  const changed = text.replace('2rem;\n', '2rem;\n  text-align: right;\n')
  expect(readFileSync(app.sandbox.path('src/page.css'))).toEqual(FORMS[form](changed))
})

test('a character that the file’s encoding lacks is escaped', async () => {
  const id = await add('h1', retext('東京'))
  const text = `${app.sandbox.read('src/App.tsx')}// Café\n`
  app.sandbox.write({ 'src/App.tsx': FORMS['Windows-1252'](text) })
  await app.apply(id)
  expect(readFileSync(app.sandbox.path('src/App.tsx'))).toEqual(
    FORMS['Windows-1252'](text.replace('>Title<', '>&#26481;&#20140;<')),
  )
})

test('an apply that is killed at any step ends as all or nothing', async () => {
  const { sandbox } = app
  const id = await add('h1', retext('Heading'))
  for (let step = 1, signal = 'none yet'; signal; step += 1) {
    const env = { ...sandbox.env, KILL_AT: String(step) }
    ;({ signal } = await sandbox.cli(['apply', id], { env, nodeOptions: [KILLER] }))
    const isResolved = (await sandbox.json('show', id)).status === 'resolved'
    expect([changedLines(sandbox).length, await sandbox.edits()], `step ${step}`).toEqual([
      isResolved ? 2 : 0,
      {},
    ])
    if (isResolved) await sandbox.cli(['undo'])
  }
})

test('in the overlay, a style is previewed, applied at once and undone from the toast', async () => {
  const page = await app.open()
  const size = () => page.locator('h1').evaluate((it) => getComputedStyle(it).fontSize)
  await startPicking(page)
  await pick(page, page.locator('h1'))
  await button(page, 'Style').click()
  await page.getByRole('textbox', { name: 'Size', exact: true }).fill('40')
  await expect.poll(size).toBe('40px')
  expect(changedLines(app.sandbox)).toEqual([])

  await page.getByText('Changes page.css').waitFor()
  await page.keyboard.press('Control+Enter')
  await toast(page, 'Changed page.css').waitFor()
  expect(changedLines(app.sandbox).at(-1)).toBe('+ font-size: 2.5rem;')
  await button(page, 'Undo').click()
  await expect.poll(size).toBe('32px')
  expect([changedLines(app.sandbox), page.problems]).toEqual([[], []])
})

test('a preview that is cancelled leaves the element as it was', async () => {
  const page = await app.open()
  const state = () =>
    page.locator('#inline').evaluate((it) => [it.outerHTML, getComputedStyle(it).padding])
  const before = await state()
  await startPicking(page)
  await pick(page, page.locator('#inline'))
  await button(page, 'Style').click()
  await page.getByRole('textbox', { name: 'Padding', exact: true }).fill('20')
  await expect.poll(async () => (await state())[1]).toBe('20px')
  await button(page, 'Cancel').click()
  await page.keyboard.press('Escape')
  await expect.poll(state).toEqual(before)
})

test('the overlay reports a shared origin before saving, and offers to change all its uses', async () => {
  const page = await app.open()
  await startPicking(page)
  await pick(page, page.locator('#tag'))
  await button(page, 'Style').click()
  await page.getByRole('textbox', { name: 'Size', exact: true }).fill('20')
  await page.getByText('Tag is used in 2 places.').waitFor()
  await button(page, 'All of them').click()
  await button(page, 'Apply now').click()
  await expect
    .poll(() => changedLines(app.sandbox))
    .toEqual(['- font-size: 11px;', '+ font-size: 20px;'])
})

test('Delete on a picked element saves a removal with no note', async () => {
  const page = await app.open()
  await startPicking(page)
  await pick(page, page.locator('#plain'))
  await page.keyboard.press('Delete')
  await page.getByText('Changes App.tsx').waitFor()
  await page.keyboard.press('Enter')
  await noteField(page).waitFor({ state: 'detached' })
  await expect
    .poll(app.annotations)
    .toMatchObject([{ note: 'Remove "Plain"', gesture: { kind: 'remove' } }])
})
