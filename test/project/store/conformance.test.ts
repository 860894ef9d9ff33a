import { describe, expect, onTestFinished, test } from 'vitest'
import { adaptStore } from '../../../project/store/custom-store.ts'
import { NEW_NAMES } from '../../../project/store/deprecated-methods.ts'
import { openStore, storeConformance } from '../../../server/index.ts'
import { folder } from '../../support/sandbox.ts'
import { hosted, report, withPostgres } from '../../support/team.ts'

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

test('the handler works with a custom store', async () => {
  const added = []
  const store = await openStore(':memory:')
  const addAnnotation = (draft) => (added.push(draft.note), store.addAnnotation(draft))
  const { visitor, home } = await hosted({ store: () => ({ ...store, addAnnotation }) })
  await visitor('a').post('/annotations', report('Mine'))
  expect([added, home.has('.pinloop')]).toEqual([['Mine'], false])
})

test('a store with only the released method names still passes the suite', async () => {
  const released = (store) => ({
    ...Object.fromEntries(Object.entries(store).filter(([name]) => !NEW.includes(name))),
    transaction: (work) => store.transaction((tx) => work(released(tx))),
  })
  const NEW = Object.values<string>(NEW_NAMES)
  for (const { run } of storeConformance)
    await expect(run(released(await openStore(':memory:')))).resolves.toBeUndefined()
})

test('a renamed method answers to both names, and Pinloop calls an override of either', async () => {
  const store = await openStore(':memory:')
  const { listStints } = store
  expect([await listStints(), await store.listAgentSessions()]).toEqual([[], []])
  for (const name of ['listStints', 'listAgentSessions'])
    expect(await adaptStore({ ...store, [name]: async () => [name] }).listAgentSessions()).toEqual([
      name,
    ])
})
