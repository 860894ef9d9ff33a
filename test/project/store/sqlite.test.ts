import { readFileSync } from 'node:fs'
import { Kysely, SqliteDialect } from 'kysely'
import Database from 'libsql'
import { expect, onTestFinished, test } from 'vitest'
import { createFirstTables } from '../../../project/database/migrations/001-first-tables.ts'
import { openStore } from '../../../project/store/store.ts'
import { folder } from '../../support/sandbox.ts'

test('eight processes that create and write the store at once lose nothing', async () => {
  const project = folder()
  const results = await Promise.all(
    Array.from({ length: 8 }, (_, index) => project.cli(['add', `Note ${index}`])),
  )
  expect(results.map(({ stderr }) => stderr)).toEqual(Array(8).fill(''))
  const store = await openStore(project.path('.pinloop/pinloop.db'))
  onTestFinished(() => store.close())
  expect((await store.eventsAfter(0)).map(({ seq }) => seq)).toEqual([1, 2, 3, 4, 5, 6, 7, 8])
  expect(new Set((await store.listAnnotations()).map(({ note }) => note)).size).toBe(8)
})

test('a store from a later version is refused untouched', async () => {
  const file = folder().path('store.db')
  const later = new Database(file)
  later.exec(
    "create table migrations (version integer, applied_at text); insert into migrations values (99, '')",
  )
  later.close()
  const before = readFileSync(file)
  await expect(openStore(file)).rejects.toThrow(/written by a later Pinloop \(format 99/)
  expect(readFileSync(file)).toEqual(before)
})

test('a damaged store is reported and not replaced', async () => {
  const project = folder({ 'store.db': 'This is no database. '.repeat(100) })
  await expect(openStore(project.path('store.db'))).rejects.toThrow(
    /store.db is damaged. Restore it.*not a database/,
  )
  expect(project.read('store.db')).toBe('This is no database. '.repeat(100))
})

test('a store of the first format opens whole, and can be searched', async () => {
  const file = folder().path('store.db')
  const first = new Database(file)
  await createFirstTables(new Kysely({ dialect: new SqliteDialect({ database: first }) }))
  first.exec(`create table migrations (version integer, applied_at text); insert into migrations values (1, '');
    insert into annotations (id, client_id, reporter, note, targets, page, file, gesture, context, artifact, status, run,
      author_kind, author_name, approved, created_at, updated_at)
    values ('abc', 'c', '', '"Élan"', '[]', '{"domain":"","path":"/cart"}', 'null', 'null', 'null', 'code', 'resolved', 'r',
      'person', 'Owner', 1, 'then', 'then');
    insert into runs (name, status, agent, branch, worktree, checkout, base, reads, remaining, pid, created_at)
    values ('r', 'accepted', 'Agent', 'pinloop/r', '/w', '/c', 'b', 2, 0, 1, 'then');
    insert into run_items (run, annotation_id, outcome, summary, commit_id) values ('r', 'abc', 'done', '"Did it."', 'c')`)
  first.close()
  const store = await openStore(file)
  onTestFinished(() => store.close())
  expect(await store.listAnnotations({ search: 'élan', page: '/cart' })).toMatchObject([
    { id: 'abc', note: 'Élan', cause: null },
  ])
  expect(await store.getRun('r')).toMatchObject({
    items: [{ id: 'abc', title: 'Élan', summary: 'Did it.', commit: 'c', state: 'accepted' }],
  })
})
