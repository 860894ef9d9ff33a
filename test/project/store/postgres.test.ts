import { execa } from 'execa'
import { expect, test } from 'vitest'
import { PNG } from '../../support/annotations.ts'
import { gatherEvents } from '../../support/event-stream.ts'
import { query } from '../../support/postgres.ts'
import { folder } from '../../support/sandbox.ts'
import { apiAt, serveFor } from '../../support/serve.ts'
import { asVisitor, report, withPostgres } from '../../support/team.ts'

const postgres = withPostgres()

/** Creates a separate folder that uses this database, to simulate another machine. */
function machine(url) {
  const home = folder()
  home.env.DATABASE_URL = url
  return home
}

const tokenOf = async (url, scope, ...more) =>
  (await machine(url).json('token', 'create', '--scope', scope, ...more)).token

test('three servers that start at once on one database give every event, in order, to every client', async () => {
  const url = await postgres.newDatabase()
  const servers = await Promise.all([1, 2, 3].map(() => serveFor(machine(url))))
  const token = await tokenOf(url, 'owner')
  const apis = servers.map((server) => apiAt(server.url, token))
  const streams = await Promise.all(
    apis.map(async (api) => gatherEvents(await api.send('GET', '/events'))),
  )
  const notes = Array.from({ length: 150 }, (_, index) => report(`Note ${index}`))
  // Send each note to two servers, as a client would when it retries after a timeout.
  await Promise.all(
    notes.flatMap((note, index) =>
      [0, 1].map((step) => apis[(index + step) % 3].post('/annotations', note)),
    ),
  )
  const order = (await apis[0].get('/annotations')).annotations.map(({ id }) => id)
  expect(order).toHaveLength(150)
  for (const { events, stop } of streams) {
    await expect.poll(() => events.map(({ annotation }) => annotation.id)).toEqual(order)
    await stop()
  }
})

test('a server outlasts a restart of Postgres, and loses nothing that it acknowledged', async () => {
  const url = await postgres.newDatabase()
  const server = await serveFor(machine(url))
  const visitor = apiAt(server.url, await tokenOf(url, 'submit', '--rate', '9999'), asVisitor('a'))
  const stream = gatherEvents(await visitor.send('GET', '/events'))
  const notes = Array.from({ length: 40 }, (_, index) => report(`Note ${index}`))
  await visitor.post('/annotations', notes[0])
  const sending = Promise.all(notes.map((note) => visitor.send('POST', '/annotations', note)))
  await postgres.crash()
  const acknowledged = (await sending).flatMap(({ ok }, index) => (ok ? notes[index].note : []))
  await stream.ended
  expect(await visitor.post('/annotations', notes[1])).toEqual({
    error: { code: 'failed', message: 'The server has failed. Its log says why.' },
  })
  await postgres.start()
  expect((await visitor.get('/annotations')).annotations.map(({ note }) => note)).toEqual(
    expect.arrayContaining(acknowledged),
  )
  for (const note of notes) await visitor.post('/annotations', note)
  expect((await visitor.get('/annotations')).total).toBe(40)
})

test('no table is in public or open to Supabase’s roles, and a dump restores all with its pictures and tokens', async () => {
  const url = await postgres.newDatabase()
  await query(
    url,
    'create role anon; alter default privileges in schema public grant all on tables to anon',
  )
  const token = await tokenOf(url, 'owner', '--project', 'my-shop')
  const before = apiAt((await serveFor(machine(url))).url, token)
  const { id } = await before.post('/annotations', report('Kept \0 é'))
  await before.post(`/annotations/${id}/picture`, { data: PNG })
  expect(await query(url, "select tablename from pg_tables where schemaname = 'public'")).toEqual(
    [],
  )
  await expect(query(url, 'set role anon; select * from "pinloop_my-shop".tokens')).rejects.toThrow(
    'permission denied',
  )

  // Dump and restore with the commands from docs/deployment.md.
  const [dump, restored] = [folder().path('pinloop.dump'), await postgres.newDatabase()]
  await execa(postgres.program('pg_dump'), [
    '--format=custom',
    '--schema=pinloop*',
    '--extension=pg_trgm',
    `--file=${dump}`,
    url,
  ])
  await execa(postgres.program('pg_restore'), [
    '--no-owner',
    '--exit-on-error',
    `--dbname=${restored}`,
    dump,
  ])
  const after = apiAt((await serveFor(machine(restored))).url, token)
  expect(await after.get('/annotations?search=kept')).toEqual(await before.get('/annotations'))
  expect((await after.send('GET', `/annotations/${id}/picture`)).status).toBe(200)
  expect(await after.post('/annotations', report('Later'))).toMatchObject({ note: 'Later' })
})

test('only the team’s commands read DATABASE_URL, and say what is wrong with it', async () => {
  const home = machine('mysql://app:hunter2@127.0.0.1:1/app')
  expect((await home.cli(['add', 'Solo'])).exitCode).toBe(0)
  expect((await home.cli(['serve'])).stderr).toContain('must be a postgres:// address')
  const missing = (await postgres.newDatabase()).replace('postgres@', 'postgres:hunter2@') + 'x'
  expect((await machine(missing).cli(['serve'])).stderr).toMatch(
    /^Cannot connect to Postgres: database "\w+" does not exist. Check DATABASE_URL.$/,
  )
})
