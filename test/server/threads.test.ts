import { expect, test } from 'vitest'
import { OWNER } from '../../server/access/caller.ts'
import { changeAnnotations } from '../../server/operations/threads.ts'
import { repository } from '../support/sandbox.ts'

test('resolving several annotations changes none if the store fails on one that an agent has started', async () => {
  const sandbox = repository({ 'a.ts': 'one\n' })
  const ids = [(await sandbox.note('First')).id, (await sandbox.note('Second')).id]
  await sandbox.json('start', ids[1])
  const invoke = async ({ project }) => {
    const failing = (store) => ({
      ...store,
      transaction: (work) => store.transaction((tx) => work(failing(tx))),
      removeAgentSession: () => Promise.reject(new Error('The disk is full')),
    })
    const context = { project: { ...project, store: failing(project.store) }, caller: OWNER }
    await expect(changeAnnotations.invoke(context, { action: 'resolve', ids })).rejects.toThrow(
      'full',
    )
  }
  await sandbox.invoke({ invoke })
  expect(await sandbox.json('list')).toMatchObject([{ status: 'open' }, { status: 'working' }])
})
