import { readdirSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { annotation, PNG } from '../support/annotations.ts'
import { folder, repository } from '../support/sandbox.ts'

const COMMANDS = [
  'add',
  'list',
  'show',
  'read',
  'run',
  'runs',
  'diff',
  'accept',
  'discard',
  'export',
]

test('every command has help, which creates nothing', async () => {
  const project = folder()
  for (const command of COMMANDS) {
    expect(await project.cli([command, '--help'])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('--json'),
    })
  }
  expect(project.has('.pinloop')).toBe(false)
})

test('add takes a file from the working directory, and keeps its path from the git root', async () => {
  const project = repository({ 'web/src/App.tsx': '' })
  const { stdout } = await project.cli(['add', 'Tidy', '--file', 'src/App.tsx:3', '--json'], {
    cwd: project.path('web'),
  })
  const added = JSON.parse(stdout)
  expect(added).toMatchObject({
    note: 'Tidy',
    artifact: 'code',
    status: 'open',
    waitingOn: 'agent',
    file: { path: 'web/src/App.tsx', line: 3 },
  })
  expect(await project.json('show', added.id)).toEqual(added)
  expect((await project.cli(['list'])).stdout).toMatch(
    new RegExp(`${added.id} +open +web/src/App.tsx:3 +Tidy`),
  )
})

test('list is oldest first, read is in working order, and export has the open ones', async () => {
  const project = repository({ 'requirements.md': '' })
  const done = await project.json('add', 'Done already')
  await project.cli(['add', 'Code', '--page', '/cart'])
  await project.cli(['add', 'Requirement', '--file', 'requirements.md'])
  await project.cli(['resolve', done.id, '--reply', 'Yes'])
  const notes = (annotations) => annotations.map(({ note }) => note)

  expect(notes(await project.json('list'))).toEqual(['Done already', 'Code', 'Requirement'])
  expect(notes(await project.json('list', '--status', 'resolved'))).toEqual(['Done already'])
  const { annotations, ...rest } = await project.json('read')
  expect(notes(annotations)).toEqual(['Requirement', 'Code'])
  expect(rest).toEqual({
    edits: [],
    summary: { requirements: 1, design: 0, code: 1, general: 0, total: 2, items: 2 },
  })
  expect((await project.cli(['export'])).stdout.match(/^Note: .*/gm)).toEqual([
    'Note: Code',
    'Note: Requirement',
  ])
  expect(
    notes(JSON.parse((await project.cli(['export', '--format', 'json'])).stdout).annotations),
  ).toEqual(['Code', 'Requirement'])
  expect(await project.json('reopen', done.id)).toMatchObject({
    status: 'open',
    waitingOn: 'agent',
  })
})

test('an import is all or nothing, and adds each annotation and its picture once', async () => {
  const annotations = Array.from({ length: 250 }, (_, index) =>
    annotation({ id: `a${index % 240}` }),
  )
  const pictures = { a1: `data:image/png;base64,${PNG}`, a239: `data:image/png;base64,${PNG}` }
  const project = folder({ 'all.json': JSON.stringify({ annotations, pictures }) })
  await project.cli(['list'])
  project.write({ '.pinloop/pictures': 'A file where the folder should be.' })
  expect(await project.json('import', 'all.json')).toHaveProperty('error')
  rmSync(project.path('.pinloop/pictures'))

  expect(await project.json('import', 'all.json')).toEqual({ imported: 240, skipped: 10 })
  expect(await project.json('import', 'all.json')).toEqual({ imported: 0, skipped: 250 })
  const stored = await project.inStore((store) => store.listAnnotations({}))
  expect(stored.flatMap(({ picture }) => picture ?? []).toSorted()).toEqual(
    readdirSync(project.path('.pinloop/pictures')).map((it) => `.pinloop/pictures/${it}`),
  )
  expect(stored.filter(({ picture }) => picture).map(({ id }) => id)).toEqual(['a1', 'a239'])
})

test('an imported time with an offset is kept in UTC, and one with no zone is refused', async () => {
  const archiveAt = (createdAt: string) => {
    const messages = [{ body: 'Still so', createdAt }]
    return JSON.stringify({ annotations: [{ id: 'a1', note: 'Too small', createdAt, messages }] })
  }
  const project = folder({
    'local.json': archiveAt('2026-03-01T01:30:00'),
    'offset.json': archiveAt('2026-03-01T01:30:00+02:00'),
  })
  expect((await project.json('import', 'local.json')).error.message).toContain('createdAt')
  await project.cli(['import', 'offset.json'])
  const createdAt = '2026-02-28T23:30:00.000Z'
  expect(await project.json('show', 'a1')).toMatchObject({ createdAt, messages: [{ createdAt }] })
})

test('a note cannot send escape sequences to the terminal', async () => {
  const project = folder()
  const { id } = await project.json('add', 'Hi \u001b[2J there')
  for (const args of [['list'], ['show', id], ['read'], ['export']]) {
    expect((await project.cli(args)).stdout).toContain('Hi \ufffd[2J there')
  }
})

async function expectOneLine(project, args, exitCode, message) {
  const result = await project.cli(args)
  expect(result).toMatchObject({ exitCode, stdout: '', stderr: expect.stringContaining(message) })
  expect(result.stderr).not.toContain('\n')
}

test.each([
  [['show', 'nope'], 1, 'There is no annotation "nope"'],
  [['diff', 'nope'], 1, 'There is no run "nope"'],
  [['accept', 'nope'], 1, 'There is no run "nope"'],
  [['add', 'a', '--file', 'nope.ts'], 1, 'There is no file "nope.ts"'],
  [['add', 'a', '--file', '../home'], 2, 'must be inside the project'],
  [['add', ' '], 2, 'note: must not be empty'],
  [['add'], 2, "missing required argument 'note'"],
  [['list', '--status', 'new'], 2, 'Allowed choices are open'],
  [['run', '--name=--force'], 2, 'name: must be letters'],
  [['run', '--name', 'a/../b'], 2, 'name: must be letters'],
])('%j exits with %i and one clear line', async (args, exitCode, message) => {
  await expectOneLine(repository(), args, exitCode, message)
})

test('with --json, a failure is one JSON value too', async () => {
  expect(await folder().json('show', 'nope')).toEqual({
    error: { code: 'not-found', message: expect.stringContaining('nope') },
  })
})

test('a run reports its missing prerequisites one at a time, and creates nothing', async () => {
  const project = folder({ 'a.txt': '' })
  await project.cli(['add', 'Change it', '--file', 'a.txt'])
  await expectOneLine(project, ['run'], 1, 'A run needs a git repository')
  project.git('init')
  await expectOneLine(project, ['run'], 1, 'this repository has none yet')
  project.commitAll()
  await expectOneLine(project, ['run'], 1, 'npm install -g @anthropic-ai/claude-code')
  await expectOneLine(project, ['run', '--agent', 'nope'], 2, 'There is no agent "nope"')
  project.configure({ agent: { timeoutSeconds: 'long' } })
  await expectOneLine(project, ['run'], 1, 'pinloop.config.json: agent.timeoutSeconds:')
  expect(await project.json('runs')).toEqual([])
  expect(await project.json('list')).toMatchObject([{ status: 'open', messages: [] }])
})

test('a command that does not exist stops the run with the remedy', async () => {
  const project = repository()
  project.configure({ agent: { command: ['no-such-agent'] } })
  await project.script({})
  expect((await project.json('run')).error).toContain(
    'Cannot start the agent "no-such-agent" (ENOENT)',
  )
})
