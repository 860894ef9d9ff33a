import { describe, expect, onTestFinished, test } from 'vitest'
import { openStore, storeConformance } from '../../server/index.ts'
import { folder } from '../support/sandbox.ts'
import { hosted, report, withPostgres } from '../support/team.ts'

const postgres = withPostgres()

describe.each([
  ['SQLite', () => folder().path('store.db')],
  ['SQLite in memory', () => ':memory:'],
  ['Postgres', () => postgres.newDatabase()],
])('%s', (_, place) => {
  test.each(storeConformance.map(({ name, run }) => [name, run]))('%s', async (__, run) => {
    const store = await openStore(await place())
    onTestFinished(() => store.close())
    await expect(run(store)).resolves.toBeUndefined()
  })
})

test('the suite fails a store that forgets what it erased', async () => {
  const store = await openStore(':memory:')
  const { run } = storeConformance.find(({ name }) => name.includes('erased'))
  await expect(run({ ...store, eraseAnnotations: async () => {} })).rejects.toThrow('Private')
})

test('a store of one’s own stands behind the handler', async () => {
  const added = []
  const store = await openStore(':memory:')
  const addAnnotation = (draft) => (added.push(draft.note), store.addAnnotation(draft))
  const { visitor, home } = await hosted({ store: () => ({ ...store, addAnnotation }) })
  await visitor('a').post('/annotations', report('Mine'))
  expect([added, home.has('.pinloop')]).toEqual([['Mine'], false])
})
