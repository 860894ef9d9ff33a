import {
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { draft } from '../support/annotations.ts'
import { nodeInNamespace } from '../support/namespace.ts'
import { folder } from '../support/sandbox.ts'
import { apiAt, firstOutput, serveFor } from '../support/serve.ts'
import { report } from '../support/team.ts'

const STORE = '.pinloop/pinloop.db'

test('eight servers that write one store at once, and are killed in the middle, lose and double nothing', async () => {
  const project = folder()
  const servers = await Promise.all(Array.from({ length: 8 }, () => serveFor(project)))
  const [acknowledged, unanswered] = [[], []]
  async function writeUntilKilled(server, lane) {
    for (let count = 0; ; count += 1) {
      const note = report(`${lane} ${count}`)
      const answer = await server.post('/annotations', note).catch(() => null)
      if (!answer) return unanswered.push(note)
      expect(answer).toMatchObject({ note: note.note })
      acknowledged.push(note.note)
    }
  }
  const writing = Promise.all([...servers, ...servers].map(writeUntilKilled))
  for (const server of servers) {
    const goal = acknowledged.length + 40
    await expect.poll(() => acknowledged.length, { interval: 5 }).toBeGreaterThan(goal)
    await server.stop('SIGKILL')
  }
  await writing

  const next = await serveFor(project)
  for (const note of unanswered) await next.post('/annotations', note)
  const { annotations } = await next.get('/annotations')
  expect(annotations.map(({ note }) => note).toSorted()).toEqual(
    [...acknowledged, ...unanswered.map(({ note }) => note)].map(String).toSorted(),
  )
  expect(
    await project.inStore((store) => store.checkIntegrity().then(() => store.lastSeq())),
  ).toBeGreaterThanOrEqual(annotations.length)
})

test('on a full disk a note is refused with the cause, and goes in once when there is room again', async () => {
  const project = folder()
  mkdirSync(project.path('.pinloop'))
  const child = nodeInNamespace(
    project,
    'mount',
    [['mount', '-t', 'tmpfs', '-o', 'size=4m', 'small', '.pinloop']],
    [project.cliPath, 'serve', '--port', '0', '--json'],
  )
  onTestFinished(async () => void (child.kill(), await child))
  const { url } = await firstOutput(child)
  const inside = (name) => `/proc/${child.pid}/root${project.path('.pinloop')}/${name}`
  const server = apiAt(url, readFileSync(inside('token'), 'utf8'))
  await server.post('/annotations', report('Before'))
  expect(() => writeFileSync(inside('filler'), Buffer.alloc(5e6))).toThrow('ENOSPC')
  const note = report('During')
  expect((await server.post('/annotations', note)).error.message).toContain('Free some space')
  expect((await server.get('/annotations')).total).toBe(1)
  rmSync(inside('filler'))
  for (const _ of [1, 2]) await server.post('/annotations', note)
  expect((await server.get('/annotations')).annotations).toMatchObject([
    { note: 'Before' },
    { note: 'During' },
  ])
})

test.each([
  ['with a store', (project) => project.note('Kept')],
  ['with none', () => undefined],
])('in a read-only folder %s, a command says what to do', async (_, prepare) => {
  const project = folder()
  await prepare(project)
  const steps = [['mount', '--bind', '-o', 'ro', project.root, project.root]]
  const { stderr, exitCode } = await nodeInNamespace(project, 'mount', steps, [
    '--import',
    `data:text/javascript,process.chdir("${project.root}")`,
    project.cliPath,
    'add',
    'New',
  ])
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^[^\n]*writable[^\n]*$/)])
})

const DAMAGES = {
  'cut to nothing': (file) => (truncateSync(file, 0), utimesSync(file, 1, 1)),
  'cut in half': (file) => truncateSync(file, statSync(file).size >> 1),
  'overwritten in the middle'(file) {
    const [handle, { size }] = [openSync(file, 'r+'), statSync(file)]
    writeSync(handle, Buffer.alloc(size >> 2, 0xa5), 0, size >> 2, size >> 1)
    closeSync(handle)
  },
}

test.each(Object.keys(DAMAGES))(
  'a store that was %s is reported, and not replaced',
  async (how) => {
    const project = folder()
    await project.inStore((store) =>
      store
        .addAnnotations(Array.from({ length: 400 }, () => draft({ note: 'x'.repeat(2000) })))
        .then(store.sweep),
    )
    DAMAGES[how](project.path(STORE))
    const before = readFileSync(project.path(STORE))
    expect(await project.cli(['list'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/is damaged.*Restore it/),
    })
    expect((await project.json('doctor')).checks).toContainEqual(
      expect.objectContaining({ name: 'store', ok: false }),
    )
    expect(readFileSync(project.path(STORE)).equals(before)).toBe(true)
  },
)
