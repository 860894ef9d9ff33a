import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { until } from '../support/processes.ts'
import { repository } from '../support/sandbox.ts'

const LINES = 'one\ntwo\nthree\nfour\nfive\nsix\n'

async function runOf(project, script) {
  await project.script(script)
  return project.json('run')
}

test('the diff shows the run’s changes, and not the uncommitted work under them', async () => {
  const project = repository({ 'a.txt': LINES })
  project.write({ 'mine.txt': 'mine' })
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']] })
  const { stdout } = await project.cli(['diff', 'run-1'])
  expect(stdout).toContain('-one\n+ONE\n')
  expect(stdout).not.toContain('mine')
})

test('accept merges with what the user did meanwhile, leaves the index alone and cleans up', async () => {
  const project = repository({ 'a.txt': LINES, 'old.txt': 'old' })
  const { worktree } = await runOf(project, {
    replace: [['a.txt', 'one', 'ONE']],
    write: { 'src/new.txt': 'new' },
    remove: ['old.txt'],
  })
  project.write({ 'a.txt': LINES.replace('four', 'FOUR') })
  project.commitAll()
  project.write({ 'a.txt': project.read('a.txt').replace('six', 'SIX') })
  project.git('add', 'a.txt')
  const index = readFileSync(project.path('.git/index'))

  expect(await project.json('accept', 'run-1')).toMatchObject({ status: 'accepted' })
  expect(project.read('a.txt')).toBe('ONE\ntwo\nthree\nFOUR\nfive\nSIX\n')
  expect([project.read('src/new.txt'), project.has('old.txt')]).toEqual(['new', false])
  expect(readFileSync(project.path('.git/index'))).toEqual(index)
  expect([existsSync(worktree), project.git('branch', '--list', 'pinloop/*')]).toEqual([false, ''])
  expect((await project.cli(['diff', 'run-1'])).stdout).toContain('+ONE')
  expect(await project.cli(['accept', 'run-1'])).toMatchObject({
    exitCode: 1,
    stderr: 'Run "run-1" was already accepted.',
  })
})

test('on a conflict, accept changes nothing and names the file', async () => {
  const project = repository({ 'a.txt': LINES })
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']], write: { 'b.txt': '' } })
  project.write({ 'a.txt': LINES.replace('one', '1') })
  expect(await project.cli(['accept', 'run-1'])).toMatchObject({
    exitCode: 1,
    stderr:
      'Run "run-1" conflicts with your changes in a.txt. Nothing was changed. See the lines with: pinloop diff run-1. Redo them on today\'s files with: pinloop update run-1',
  })
  expect([project.read('a.txt'), project.has('b.txt')]).toEqual([LINES.replace('one', '1'), false])
})

test('accept never overwrites an ignored file', async () => {
  const project = repository({ '.gitignore': 'notes.txt\n' })
  project.write({ 'notes.txt': 'mine' })
  await runOf(project, { write: { '.gitignore': '', 'notes.txt': 'theirs' } })
  expect((await project.cli(['accept', 'run-1'])).stderr).toContain(
    'conflicts with your changes in notes.txt.',
  )
  expect(project.read('notes.txt')).toBe('mine')
})

test.each([['false'], ['true']])(
  'with core.autocrlf=%s a CRLF file in Windows-1252 keeps its form',
  async (autocrlf) => {
    const project = repository()
    project.git('config', 'core.autocrlf', autocrlf)
    project.write({ 'a.txt': Buffer.from('café\r\none\r\n', 'latin1') })
    await runOf(project, { replace: [['a.txt', 'one', 'ONE']] })
    expect((await project.cli(['diff', 'run-1'])).stdout).toContain(' café')
    await project.cli(['accept', 'run-1'])
    expect(readFileSync(project.path('a.txt'), 'latin1')).toBe('café\r\nONE\r\n')
  },
)

test('a file edited by hand in the worktree is part of the run', async () => {
  const project = repository()
  const { worktree } = await runOf(project, { write: { 'a.txt': 'a' } })
  writeFileSync(join(worktree, 'by-hand.txt'), 'mine')
  expect((await project.cli(['diff', 'run-1'])).stdout).toContain('by-hand.txt')
  await project.cli(['accept', 'run-1'])
  expect(project.read('by-hand.txt')).toBe('mine')
})

test('a run whose worktree was deleted can still be accepted', async () => {
  const project = repository()
  rmSync((await runOf(project, { write: { 'a.txt': 'a' } })).worktree, { recursive: true })
  await project.cli(['accept', 'run-1'])
  expect([project.read('a.txt'), project.git('branch', '--list', 'pinloop/*')]).toEqual(['a', ''])
})

test('discard reopens the annotations, and removes only the run’s own worktree', async () => {
  const project = repository()
  project.git('worktree', 'add', '../theirs')
  const before = project.git('worktree', 'list')
  await runOf(project, { write: { 'a.txt': 'a' } })
  expect(await project.json('discard', 'run-1')).toMatchObject({ status: 'discarded' })
  expect(await project.json('list')).toMatchObject([{ status: 'open', waitingOn: 'agent' }])
  expect([project.has('a.txt'), project.git('worktree', 'list')]).toEqual([false, before])
  expect((await project.json('run')).name).toBe('run-2')
})

const statuses = async (project) => (await project.json('list')).map(({ status }) => status)

test('--only takes one change with those it depends on, says so, and leaves the rest to judge', async () => {
  const project = repository({ 'a.txt': LINES })
  const lines = await project.script({ replace: [['a.txt', 'one', 'ONE']] })
  const module = await project.script({ write: { 'src/money.ts': 'export const euros = 1\n' } })
  await project.script({ replace: [['a.txt', 'six', 'SIX']] })
  await project.script({ write: { 'other.txt': '' } })
  const { id } = await project.script({
    replace: [['a.txt', 'ONE', 'ONE!']],
    write: { 'b.ts': "import './src/money'\n" },
  })
  await project.cli(['run'])

  const { stdout } = await project.cli(['accept', 'run-1', '--only', id])
  expect(stdout).toMatch(
    new RegExp(
      `3 changes merged[^]*depends on them:\\n  ${lines.id} .*\\n  ${module.id} [^]*stays open with 2 changes`,
    ),
  )
  expect([project.read('a.txt'), project.has('src/money.ts'), project.has('other.txt')]).toEqual([
    LINES.replace('one', 'ONE!'),
    true,
    false,
  ])
  expect((await project.cli(['accept', 'run-1', '--only', id])).stderr).toContain(
    'has no open change',
  )

  project.write({ 'a.txt': project.read('a.txt').replace('ONE!', 'Mine') })
  const [, , sixth] = await project.json('list')
  await project.cli(['accept', 'run-1', '--only', sixth.id])
  await project.cli(['discard', 'run-1'])
  expect(project.read('a.txt')).toBe(LINES.replace('one', 'Mine').replace('six', 'SIX'))
  expect(await statuses(project)).toEqual(['resolved', 'resolved', 'resolved', 'open', 'resolved'])
})

test('discard --only drops one change and what builds on it', async () => {
  const project = repository({ 'a.txt': LINES })
  const first = await project.script({ replace: [['a.txt', 'one', 'ONE']] })
  await project.script({ write: { 'b.txt': 'b' } })
  const third = await project.script({ replace: [['a.txt', 'ONE', 'ONE!']] })
  await project.cli(['run'])
  expect(await project.json('discard', 'run-1', '--only', first.id)).toMatchObject({
    status: 'ready',
    along: [third.id],
  })
  await project.cli(['accept', 'run-1'])
  expect([project.read('a.txt'), project.read('b.txt'), await statuses(project)]).toEqual([
    LINES,
    'b',
    ['open', 'resolved', 'open'],
  ])
})

test('--commit commits the run’s changes alone, and undo takes the commit back', async () => {
  const project = repository({ 'a.txt': LINES, 'staged.txt': 'old' })
  project.write({
    'a.txt': LINES.replace('six', 'mine'),
    'staged.txt': 'staged',
    'new.txt': 'untracked',
  })
  project.git('add', 'staged.txt')
  project.git('config', 'commit.gpgsign', 'true')
  const state = () => [
    project.git('rev-parse', 'HEAD'),
    project.git('status', '--porcelain=2'),
    project.read('a.txt'),
  ]
  const before = state()
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']], write: { 'b.txt': 'b\n' } })

  expect((await project.cli(['accept', 'run-1', '--commit'])).stdout).toMatch(
    /Committed as \w+\.\nSigning failed/,
  )
  expect(project.git('show', '--format=').match(/^[+-]\w.*/gm)).toEqual(['-one', '+ONE', '+b'])
  expect(project.git('status', '--porcelain')).toBe(' M a.txt\nM  staged.txt\n?? new.txt')
  await project.cli(['undo'])
  expect(state()).toEqual(before)
})

test('--commit refuses if the run’s lines cannot be separated from the user’s', async () => {
  const project = repository({ 'a.txt': LINES })
  project.write({ 'a.txt': LINES.replace('one', 'mine') })
  await runOf(project, { replace: [['a.txt', 'mine', 'MINE']] })
  expect(await project.cli(['accept', 'run-1', '--commit'])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('cannot be told apart from your uncommitted work in a.txt'),
  })
  expect([project.read('a.txt'), project.git('rev-list', '--count', 'HEAD')]).toEqual([
    LINES.replace('one', 'mine'),
    '1',
  ])
})

test('undo takes back the last accept, keeps later work, and refuses on a conflict', async () => {
  const project = repository({ 'a.txt': LINES })
  const { id } = await project.script({ write: { 'part.txt': '' } })
  await runOf(project, { replace: [['a.txt', 'one', 'ONE']], write: { 'src/b.txt': '' } })
  await project.cli(['accept', 'run-1', '--only', id])
  await project.cli(['undo'])
  expect([project.has('part.txt'), await statuses(project)]).toEqual([false, ['open', 'resolved']])

  await project.cli(['accept', 'run-1'])
  project.write({ 'a.txt': LINES.replace('one', 'ONE?') })
  expect((await project.cli(['undo'])).stderr).toContain('conflicts with your changes in a.txt')
  project.write({ 'a.txt': LINES.replace('one', 'ONE').replace('six', 'mine') })
  expect(await project.json('undo')).toMatchObject({ status: 'discarded' })
  expect([project.read('a.txt'), project.has('src'), project.has('part.txt')]).toEqual([
    LINES.replace('six', 'mine'),
    false,
    false,
  ])
  expect(await project.json('list')).toMatchObject(
    Array(2).fill({ status: 'open', waitingOn: 'agent' }),
  )
  expect((await project.cli(['undo'])).stderr).toBe('There is no accept to undo in this checkout.')
})

test('update redoes the conflicting items on today’s tree, and no others', async () => {
  const project = repository({ 'a.txt': LINES })
  await project.script({ write: { 'b.txt': 'b' } })
  await runOf(project, { append: { 'a.txt': 'agent\n' } })
  project.write({ 'a.txt': `${LINES}mine\n` })
  await project.script({ write: { 'unrelated.txt': '' } })
  expect((await project.cli(['accept', 'run-1'])).exitCode).toBe(1)
  expect((await project.cli(['update', 'run-1'])).exitCode).toBe(0)
  await project.cli(['accept', 'run-1'])
  expect([project.tasks().length, project.read('a.txt'), project.read('b.txt')]).toEqual([
    3,
    `${LINES}mine\nagent\n`,
    'b',
  ])
})

test('variants are alternatives for the same notes, and accepting one discards the rest', async () => {
  const project = repository({ 'design.md': 'Plain\n' })
  const way = (name) => ({ write: { 'a.txt': name }, result: { summary: `Way ${name}.` } })
  await project.script({ tries: [way('one'), way('two'), { crash: 'No' }] })
  project.write({ 'design.md': 'Bold\n' })
  const { variants } = await project.json('run', '--name', 'try', '--variants', '3')
  expect(
    variants.map(({ name, items }) => [name, ...items.map(({ outcome }) => outcome)].join()),
  ).toEqual(['try-a,done,done', 'try-b,done,done', 'try-c,done,failed'])
  expect(project.tasks()[3].prompt).toMatch(/different way from these:\n- Way one\./)

  await project.cli(['discard', 'try-a'])
  expect([await statuses(project), await project.edits()]).toEqual([['resolved'], {}])
  expect((await project.cli(['accept', 'try-b'])).stdout).toContain(
    'Discarded the other variants: try-c.',
  )
  expect([project.read('a.txt'), await statuses(project), await project.edits()]).toEqual([
    'two',
    ['resolved'],
    {},
  ])
  expect(project.git('branch', '--list', 'pinloop/*')).toBe('')
})

test('two runs side by side never take the same item', async () => {
  const project = repository({ 'design.md': '' })
  const gate = join(project.base, 'go')
  for (let index = 0; index < 4; index += 1)
    await project.script({ write: { [`${index}.txt`]: '' }, waitFor: gate })
  project.write({ 'design.md': `${JSON.stringify({ waitFor: gate })}\n` })
  const running = ['left', 'right'].map((name) => project.json('run', '--name', name))
  await until(() => project.tasks().length === 2)
  writeFileSync(gate, '')
  const ids = (await Promise.all(running)).flatMap(({ items }) => items.map(({ id }) => id))
  expect([ids.length, new Set(ids).size, project.tasks().length]).toEqual([5, 5, 5])
})

test('a run is continued by name and by a reply, with what was edited by hand kept', async () => {
  const project = repository()
  const { id } = await project.script({ write: { 'a.txt': 'a' } })
  const { worktree } = await project.json('run', '--name', 'long')
  writeFileSync(join(worktree, 'by-hand.txt'), 'mine')
  await project.script({ crash: 'No' })
  await project.cli(['run', '--name', 'long'])
  await project.cli(['reply', id, JSON.stringify({ append: { 'a.txt': 'b' } }), '--as', 'person'])
  expect((await project.json('run', '--name', 'other', '--dry-run')).items).toHaveLength(1)
  expect((await project.json('run')).name).toBe('long')
  await project.cli(['accept', 'long'])
  expect([project.read('a.txt'), project.read('by-hand.txt')]).toEqual(['ab', 'mine'])
})

test('discard and clean save what was edited by hand, and remove only what Pinloop made', async () => {
  const project = repository()
  project.git('branch', 'pinloop/mine')
  const { worktree } = await runOf(project, { write: { 'a.txt': 'a' } })
  await runOf(project, { result: { outcome: 'question' } })
  writeFileSync(join(worktree, 'by-hand.txt'), 'mine\n')
  expect(await project.json('clean')).toMatchObject({ discarded: ['run-2'] })
  expect((await project.cli(['clean', '--all'])).stdout).toContain(
    'kept in .pinloop/kept/run-1/by-hand.patch',
  )
  project.git('apply', '.pinloop/kept/run-1/by-hand.patch')
  expect([project.read('by-hand.txt'), project.has('a.txt')]).toEqual(['mine\n', false])
  expect([project.git('branch', '--list', 'pinloop/*'), existsSync(worktree)]).toEqual([
    '  pinloop/mine',
    false,
  ])
})

test.each(['--skip-worktree', '--assume-unchanged'])(
  'accept keeps the changes to a file marked %s',
  async (flag) => {
    const project = repository({ 'a.txt': LINES })
    project.git('update-index', flag, 'a.txt')
    project.git('init', 'empty')
    project.write({ 'a.txt': `${LINES}mine\n` })
    await runOf(project, { replace: [['a.txt', 'one', 'ONE']] })
    await project.cli(['accept', 'run-1'])
    expect(project.read('a.txt')).toBe(`${LINES.replace('one', 'ONE')}mine\n`)
  },
)

test('a hand edit is never overridden when a run continues, and is backed up by an undo', async () => {
  const project = repository({ 'design.md': LINES, 'requirements.md': LINES, '.gitignore': '.env' })
  const { id } = await project.scriptOn('requirements.md', {
    replace: [['requirements.md', 'one', 'agent']],
  })
  const { worktree } = await project.json('run')
  writeFileSync(join(worktree, 'design.md'), LINES.replace('six', 'by hand'))
  writeFileSync(join(worktree, '.env'), 'A=1')
  project.write({
    'design.md': LINES.replace('six', 'mine'),
    'requirements.md': LINES.replace('one', 'mine'),
  })
  await project.cli(['run', '--name', 'run-1'])
  expect((await project.cli(['diff', 'run-1'])).stdout).toContain('+by hand')
  expect((await project.json('show', id)).messages.at(-1).body).toContain(
    'the same lines of requirements.md',
  )

  project.write({ 'design.md': LINES })
  expect((await project.cli(['accept', 'run-1', '--commit'])).stdout).toContain(
    '.pinloop/kept/run-1/.env',
  )
  project.git('switch', '--create', 'other', 'HEAD^')
  expect((await project.cli(['undo'])).stderr).toContain('the branch main has changes')
  project.git('switch', 'main')
  await project.cli(['undo'])
  expect(project.read('.pinloop/kept/run-1/by-hand.patch')).toContain('+by hand')
})

test('a reply continues a variant, and dropping a change reopens a thread that waits on the person', async () => {
  const project = repository()
  const { id } = await project.script({ write: { 'a.txt': 'a' } })
  await project.cli(['run', '--variants', '2'])
  await project.cli([
    'reply',
    id,
    JSON.stringify({ result: { outcome: 'question' } }),
    '--as',
    'person',
  ])
  expect(await project.json('run')).toMatchObject({
    name: 'run-1-b',
    items: [{ outcome: 'done' }, { outcome: 'question' }],
  })
  await project.cli(['clean', '--all'])
  expect(await project.json('show', id)).toMatchObject({ status: 'open', waitingOn: 'agent' })
})

test('undoing a change withdraws its follow-up, even after the run was discarded', async () => {
  const project = repository({ 'design.md': '' })
  const followUps = [{ note: JSON.stringify({ write: { 'a.txt': '' } }) }]
  const { id } = await project.scriptOn('design.md', {
    write: { 'design.md': 'x' },
    result: { followUps },
  })
  for (const args of [['run'], ['accept', 'run-1', '--only', id], ['discard', 'run-1'], ['undo']])
    await project.cli(args)
  expect(await statuses(project)).toEqual(['open', 'rejected'])
})
