import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { until } from '../../support/processes.ts'
import { folder, repository } from '../../support/sandbox.ts'
import { serveFor } from '../../support/serve.ts'
import { withPostgres } from '../../support/team.ts'

const postgres = withPostgres()

async function team() {
  const DATABASE_URL = await postgres.newDatabase()
  const seed = repository({ 'a.txt': 'one\n' })
  const bare = join(seed.base, 'shop.git')
  seed.git('clone', '--bare', '.', bare)
  const home = folder()
  Object.assign(home.env, { DATABASE_URL })
  const server = await serveFor(home)
  function startWorker() {
    const clone = folder({})
    clone.git('clone', bare, '.')
    clone.write({ 'private.txt': 'Not for anyone' })
    Object.assign(clone.env, { DATABASE_URL })
    const child = clone.cli(['worker', '--no-proof'])
    const stop = async (signal = 'SIGTERM') => (child.kill(signal), (await child).stderr)
    onTestFinished(async () => void (await stop()))
    return { clone, stop }
  }
  async function queue(script, request = {}) {
    const { id } = await server.post('/annotations', {
      note: JSON.stringify(script),
      artifact: 'code',
      clientId: crypto.randomUUID(),
    })
    return { id, ...(await server.post('/runs', request)) }
  }
  const runs = async () => (await server.get('/runs')).runs
  const untilEnded = () =>
    expect
      .poll(async () => (await runs()).every(({ status }) => status !== 'running'), {
        timeout: 60_000,
      })
      .toBe(true)
  return {
    server,
    seed,
    startWorker,
    queue,
    runs,
    untilEnded,
    git: (...args) => seed.git('--git-dir', bare, ...args),
  }
}

test('two workers do each run once in clones of their own, push its branch, and spare a person’s', async () => {
  const { server, startWorker, queue, runs, untilEnded, git } = await team()
  git('branch', 'pinloop/taken')
  const queued = []
  for (const name of 'abcd') queued.push(await queue({ write: { [`${name}.md`]: name } }))
  await queue({ write: { 'x.md': 'x' } }, { name: 'taken' })
  expect(await server.post('/runs')).toBeNull()
  const workers = [startWorker(), startWorker()]
  await untilEnded()
  expect(
    workers
      .flatMap(({ clone }) => clone.tasks().map(({ annotation }) => annotation.id))
      .toSorted((a, b) => a.localeCompare(b)),
  ).toEqual(queued.map(({ id }) => id).toSorted((a, b) => a.localeCompare(b)))
  expect(queued.map(({ branch }) => git('diff', '--name-only', 'main', branch))).toEqual([
    'a.md',
    'b.md',
    'c.md',
    'd.md',
  ])
  expect((await runs())[0]).toMatchObject({
    status: 'ready',
    tip: git('rev-parse', queued[0].branch),
    items: [{ outcome: 'done' }],
  })
  expect([(await runs())[4].error, git('diff', 'main', 'pinloop/taken')]).toEqual([
    expect.stringContaining('has a branch'),
    '',
  ])
  await server.post(`/runs/${queued[1].name}/discard`)
  expect((await server.get('/annotations')).annotations.map(({ status }) => status)).toEqual([
    'resolved',
    'open',
    'resolved',
    'resolved',
    'open',
  ])
  expect(workers.map(({ clone }) => clone.git('status', '--short', '--branch'))).toEqual(
    Array(2).fill('## main...origin/main\n?? private.txt'),
  )
})

test('a killed worker’s run is taken over, while a slow one’s is left alone and can be cancelled', async () => {
  const { server, seed, startWorker, queue, runs, untilEnded, git } = await team()
  const [go, never] = [seed.path('go'), seed.path('never')]
  const slow = await queue({ waitFor: never })
  const patient = startWorker()
  await until(() => patient.clone.tasks().length === 1)
  const { id, branch } = await queue({ append: { 'a.txt': 'two\n' }, waitFor: go })
  const doomed = startWorker()
  await until(() => doomed.clone.tasks().length === 1)
  await doomed.stop('SIGKILL')
  writeFileSync(go, '')
  const heir = startWorker()
  await expect.poll(async () => (await runs())[1].status).toBe('ready')
  expect([git('show', `${branch}:a.txt`), git('rev-list', '--count', `main..${branch}`)]).toEqual([
    'one\ntwo',
    '1',
  ])
  expect(await server.get(`/annotations/${id}`)).toMatchObject({
    status: 'resolved',
    messages: [{ body: 'Changed it.' }],
  })
  await server.post(`/runs/${slow.name}/cancel`)
  await untilEnded()
  expect([heir.clone.tasks().length, (await runs())[0].error]).toEqual([
    1,
    'The run was cancelled.',
  ])
  await heir.stop()
  expect(readdirSync(join(heir.clone.env.HOME, '.local/state/pinloop/workers'))).toEqual([])
})

test('a worker skips what was rejected meanwhile, pushes nothing that was erased, and keeps what it cannot push', async () => {
  const { server, seed, startWorker, queue, runs, untilEnded, git } = await team()
  const { clone } = startWorker()
  const gate = join(seed.base, 'gate')
  const note = (script) =>
    server.post('/annotations', {
      note: JSON.stringify(script),
      artifact: 'code',
      clientId: crypto.randomUUID(),
    })
  await note({ write: { 'a.md': 'a' }, waitFor: gate })
  const second = await queue({ write: { 'b.md': 'b' } })
  await until(() => clone.tasks().length === 1)
  await server.post(`/annotations/${second.id}/reject`)
  await sleep(2500)
  writeFileSync(gate, '')
  await untilEnded()
  expect(git('diff', '--name-only', 'main', second.branch)).toBe('a.md')

  writeFileSync(join(seed.base, 'shop.git/hooks/pre-receive'), '#!/bin/sh\nexit 1\n', {
    mode: 0o755,
  })
  await queue({ write: { 'c.md': 'c' } })
  await untilEnded()
  const [, bundle, branch] = /git fetch (\S+) (\S+)/.exec((await runs())[1].error)
  seed.git('fetch', bundle, branch)
  expect(seed.git('show', 'FETCH_HEAD:c.md')).toBe('c')

  await server.post('/bulk', { action: 'reject', filter: { status: 'open' } })
  await queue({ write: { 'd.md': 'd' }, waitFor: `${gate}2` })
  await until(() => clone.tasks().length === 3)
  await server.post('/erase', { project: 'default' })
  writeFileSync(`${gate}2`, '')
  await untilEnded()
  expect((await runs())[2]).toMatchObject({
    items: [],
    error: expect.stringContaining('was erased'),
  })
})
