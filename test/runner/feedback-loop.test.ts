import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { FORMS } from '../support/forms.ts'
import { CLI } from '../support/paths.ts'
import { until } from '../support/processes.ts'
import { repository } from '../support/sandbox.ts'

const FILES = { 'requirements.md': '1. Pay\n', 'design.md': 'Plain\n', 'a.ts': 'one\ntwo\nthree\n' }
const followUp = (script, file?) => ({ note: JSON.stringify(script), file })
const line = (script) => `${JSON.stringify(script)}\n`

/** Builds a step for the scripted agent that simulates the user running a command in the checkout during the task. */
const meanwhile = (project, ...args) => ({ cwd: project.root, args: [CLI, ...args] })
const personWrites = (project, path, text) => ({
  cwd: project.root,
  args: ['-e', 'require("fs").writeFileSync(process.argv[1], process.argv[2])', path, text],
})

test('items are done in dependency order, and --dry-run prints that plan', async () => {
  const project = repository(FILES)
  const general = await project.json('add', 'Keep it calm.')
  const code = await project.scriptOn('a.ts:2', { append: { 'a.ts': 'four\n' } })
  const design = await project.scriptOn('design.md', { append: { 'design.md': 'Bold\n' } })
  project.write({ 'requirements.md': '1. Pay\n2. Ship\n', 'b.ts': 'mine' })
  const requirement = await project.scriptOn('requirements.md', { write: { 'tasks.md': '' } })
  const order = [requirement.id, 'edit:requirements.md', design.id, code.id, general.id]

  expect((await project.json('run', '--dry-run')).items.map(({ id }) => id)).toEqual(order)
  expect((await project.cli(['run', '--dry-run'])).stdout).toContain('A new run would do 5 items')
  expect([await project.json('runs'), project.tasks()]).toEqual([[], []])

  expect((await project.json('run')).items.map(({ id }) => id)).toEqual(order)
  expect(project.tasks().map(({ role }) => role)).toEqual([
    ...Array(3).fill('feature-editor'),
    'code',
    'general',
  ])
  expect(project.tasks()[1]).toMatchObject({
    edit: { path: 'requirements.md', artifact: 'requirements' },
    prompt: expect.stringMatching(/^You keep a feature's documents[^]*\+2. Ship/),
  })
  expect(await project.json('read')).toMatchObject({ annotations: [], edits: [] })
  await project.cli(['accept', 'run-1'])
  expect([project.read('design.md'), await project.edits()]).toEqual(['Plain\nBold\n', {}])
})

test('a code task gets today’s position, the documents, the other notes and the person’s own changes', async () => {
  const project = repository({ ...FILES, 'other/design.md': 'Elsewhere\n' })
  await project.json('add', 'Keep it calm.')
  await project.scriptOn('a.ts:1', { replace: [['a.ts', 'one', 'one\nand\na half']] })
  const { id } = await project.json('add', 'Spell it out.', '--file', 'a.ts:3')
  project.write({ 'a.ts': `zero\n${FILES['a.ts']}` })
  expect((await project.json('read')).annotations[1].file.line).toBe(4)
  await project.cli(['run'])

  const [first, second] = project.tasks()
  expect(second.annotation).toMatchObject({ id, file: { line: 6 } })
  expect(second.prompt).toContain('File: a.ts:6')
  for (const part of [
    `${id}, a.ts:4: Spell it out.`,
    'Keep it calm.',
    '1. Pay',
    'Plain',
    'must stay',
    '+zero',
  ])
    expect(first.prompt).toContain(part)
  expect(first.prompt).not.toContain('Elsewhere')
})

test('a renamed file is followed, and a note on one that is gone gets a reply with no agent call', async () => {
  const project = repository({ ...FILES, 'b.ts': 'b\nbb\n', 'gone.ts': 'gone\n' })
  project.write({ 'untracked.ts': 'u\nuu\nuuu\n' })
  for (const file of ['a.ts:2', 'b.ts:2', 'untracked.ts:3'])
    await project.scriptOn(file, { append: { log: '.' } })
  const { id } = await project.scriptOn('gone.ts', {})
  project.git('mv', 'a.ts', 'first.ts')
  project.git('commit', '--message=Rename')
  project.git('mv', 'first.ts', 'second.ts')
  for (const path of ['b.ts', 'gone.ts', 'untracked.ts']) rmSync(project.path(path))
  project.write({ 'src/b.ts': 'b\nbb\n', 'moved.ts': 'new\nu\nuu\nuuu\n' })

  expect((await project.cli(['run'])).exitCode).toBe(0)
  expect(project.tasks().map(({ annotation }) => annotation.file)).toEqual([
    { path: 'second.ts', line: 2 },
    { path: 'src/b.ts', line: 2 },
    { path: 'moved.ts', line: 4 },
  ])
  expect(await project.json('show', id)).toMatchObject({
    status: 'open',
    waitingOn: 'person',
    messages: [{ body: expect.stringContaining('is gone: gone.ts') }],
  })
})

test('the feature editor may change documents only, and starts them where there are none', async () => {
  const project = repository({ 'a.ts': '' })
  const add = (script) => project.json('add', JSON.stringify(script), '--artifact', 'requirements')
  await add({
    write: { 'requirements.md': 'x', 'a.ts': 'x' },
    result: { followUps: [followUp({})] },
  })
  await add({ write: { 'requirements.md': 'y', 'design.md': 'y', 'tasks.md': 'y' } })
  const { stdout, exitCode } = await project.cli(['run', '--json'])
  expect([exitCode, JSON.parse(stdout).items]).toMatchObject([
    1,
    [
      { outcome: 'failed', summary: expect.stringContaining('documents only, and changed a.ts') },
      { outcome: 'done' },
    ],
  ])
  expect(project.git('diff', '--name-only', 'main', 'pinloop/run-1')).toBe(
    'design.md\nrequirements.md\ntasks.md',
  )
})

test('follow-ups are done in the same pass, theirs in the next, and a discard withdraws them', async () => {
  const project = repository(FILES)
  const chain = (depth) => ({
    append: { 'a.ts': `${depth}\n` },
    result: { followUps: depth < 5 ? [followUp(chain(depth + 1), '../outside')] : [] },
  })
  const general = await project.json('add', 'Thanks.')
  const { id } = await project.scriptOn('requirements.md', {
    append: { 'requirements.md': '2. Ship\n' },
    result: { summary: 'Added shipping.', followUps: [followUp(chain(1), 'src/new.ts')] },
  })
  const run = await project.json('run')
  const [, , ...made] = await project.json('list')

  expect(run).toMatchObject({ reads: 4, remaining: 1 })
  expect(run.items.map((item) => item.id)).toEqual([
    id,
    made[0].id,
    general.id,
    made[1].id,
    made[2].id,
    made[3].id,
  ])
  expect(made[0]).toMatchObject({
    artifact: 'code',
    cause: id,
    file: { path: 'src/new.ts' },
    author: { kind: 'agent' },
  })
  expect(made[1]).toMatchObject({ cause: made[0].id, file: null })
  expect(project.tasks()[1].prompt).toMatch(/Added shipping\.[^]*2\. Ship/)
  expect(await project.json('run', '--name', 'other')).toBeNull()

  await project.cli(['discard', 'run-1'])
  expect((await project.json('list')).map(({ status }) => status)).toEqual([
    'open',
    'open',
    ...Array(5).fill('rejected'),
  ])
})

test('an edit is pending again when its cascade fails, or its run is discarded or undone', async () => {
  const project = repository(FILES)
  project.write({ 'requirements.md': line({ write: { 'design.md': 'Half' }, crash: 'No' }) })
  expect((await project.cli(['run'])).exitCode).toBe(1)
  expect([project.tasks().length, Object.keys(await project.edits())]).toEqual([
    1,
    ['requirements.md'],
  ])

  project.write({ 'requirements.md': line({ write: { 'design.md': 'Bold\n' } }), 'a.ts': 'mine' })
  const pending = await project.edits()
  await project.cli(['run'])
  expect(await project.edits()).toEqual({})
  await project.cli(['discard', 'run-1'])
  expect(await project.edits()).toEqual(pending)

  await project.cli(['run'])
  await project.cli(['accept', 'run-2'])
  expect([project.read('design.md'), await project.edits()]).toEqual(['Bold\n', {}])
  await project.cli(['undo'])
  expect([project.read('design.md'), await project.edits()]).toEqual(['Plain\n', pending])
})

test('a question about an edit starts a thread, and the edit waits for the answer', async () => {
  const project = repository(FILES)
  project.write({
    'design.md': line({
      result: { outcome: 'conflict', summary: 'Requirement 1 says otherwise.' },
    }),
  })
  expect((await project.cli(['run'])).exitCode).toBe(0)
  const [asked] = await project.json('list')
  expect(asked).toMatchObject({
    waitingOn: 'person',
    cause: 'edit:design.md',
    messages: [{ body: 'Requirement 1 says otherwise.' }],
  })
  expect([Object.keys(await project.edits()), await project.json('run')]).toEqual([
    ['design.md'],
    null,
  ])
  await project.cli([
    'reply',
    asked.id,
    line({ write: { 'requirements.md': 'Free' } }),
    '--as',
    'person',
  ])
  expect((await project.json('run', '--dry-run')).items.map(({ id }) => id)).toEqual([
    asked.id,
    'edit:design.md',
  ])
})

test('edits made meanwhile are brought into the worktree, and stay out of the run’s diff', async () => {
  const project = repository({ ...FILES, 'clash.ts': 'old\n' })
  await project.scriptOn('requirements.md', { append: { 'requirements.md': '2. Ship\n' } })
  await project.script({
    write: { 'clash.ts': 'agent\n' },
    node: [
      personWrites(project, 'requirements.md', '1. Pay\n2. Wrap\n'),
      personWrites(project, 'a.ts', 'mine\n'),
      personWrites(project, 'clash.ts', 'person\n'),
    ],
  })
  const { worktree, reads, items } = await project.json('run')
  const inWorktree = (path) => readFileSync(join(worktree, path), 'utf8')
  expect([reads, items.map(({ outcome }) => outcome)]).toEqual([3, ['done', 'done', 'done']])
  expect(['requirements.md', 'a.ts', 'clash.ts'].map(inWorktree)).toEqual([
    '1. Pay\n2. Ship\n2. Wrap\n',
    'mine\n',
    'agent\n',
  ])
  expect((await project.cli(['diff', 'run-1'])).stdout.match(/^\+\w.*/gm)).toEqual([
    '+agent',
    '+2. Ship',
  ])
  expect((await project.cli(['accept', 'run-1'])).stderr).toContain('your changes in clash.ts.')
})

test('after four reads a run stops, and says how many items remain', async () => {
  const project = repository(FILES)
  const chain = (depth) => ({
    append: { 'a.ts': '.' },
    node:
      depth < 5 ? [meanwhile(project, 'add', JSON.stringify(chain(depth + 1)), '--page', '/')] : [],
  })
  await project.script(chain(1))
  expect((await project.cli(['run'])).stdout).toContain('made 4 changes. 1 item still to do.')
})

test.each(['UTF-16', 'Windows-1252'])(
  'a document in %s reaches the agent as text, and keeps its form',
  async (name) => {
    const save = FORMS[name]
    const project = repository({
      'requirements.md': save('Café\nb\nc\nd\n'),
      'design.md': save('Thé\n'),
    })
    await project.scriptOn('requirements.md', { append: { 'requirements.md': 'Crème\n' } })
    await project.cli(['run'])
    expect(project.tasks()[0].prompt).toContain('Café\nb\n')
    project.write({ 'requirements.md': save('Cafés\nb\nc\nd\n') })
    await project.cli(['accept', 'run-1'])
    expect(readFileSync(project.path('requirements.md'))).toEqual(save('Cafés\nb\nc\nd\nCrème\n'))
    expect(await project.edits()).toEqual({ 'requirements.md': '-Café +Cafés' })
  },
)

test('a document whose encoding cannot be detected is reported, and goes to no agent', async () => {
  const project = repository(FILES)
  project.write({ 'design.md': Buffer.from('cff0e8e2e5f20a', 'hex') })
  expect((await project.json('run')).items[0].summary).toContain('design.md:1 is in an encoding')
  expect(project.tasks()).toEqual([])
})

test('--watch goes on in one run when feedback has settled, and retries nothing unprompted', async () => {
  const project = repository(FILES)
  const failing = await project.script({ tries: [{ crash: 'No' }, { write: { 'b.ts': '' } }] })
  const watching = project.cli(['run', '--watch', '--json'])
  onTestFinished(() => void watching.kill('SIGKILL'))
  let output = ''
  watching.stderr.on('data', (chunk) => (output += chunk))
  const passes = (count) => until(() => output.split('Watching for feedback').length > count)
  const seen = () => project.tasks().map(({ edit, annotation }) => edit?.path ?? annotation.id)

  await passes(1)
  project.write({ 'design.md': 'Bold\n', 'a.ts': 'mine' })
  await passes(2)
  expect(seen()).toEqual([failing.id, 'design.md'])
  await project.cli(['reopen', failing.id, '--as', 'person'])
  await passes(3)
  expect(await project.json('runs')).toMatchObject([
    { name: 'run-1', items: [{ outcome: 'done' }, { outcome: 'done' }] },
  ])

  await project.cli(['discard', 'run-1'])
  const late = await project.script({ write: { 'c.ts': '' } })
  await passes(4)
  watching.kill('SIGINT')
  expect(JSON.parse((await watching).stdout)).toMatchObject({ name: 'run-2', error: null })
  expect(seen()).toEqual([failing.id, 'design.md', failing.id, late.id])
})
