import { expect, test } from 'vitest'
import { repository } from '../support/sandbox.ts'
import { apiAt, serveFor } from '../support/serve.ts'

async function served() {
  const project = repository()
  const { token } = await project.json('token', 'create', '--scope', 'review')
  const owner = await serveFor(project)
  return { project, owner, reviewer: apiAt(owner.url, token) }
}

test('one command revokes every token, with no restart', async () => {
  const { project, owner, reviewer } = await served()
  const statuses = () =>
    Promise.all([owner, reviewer].map(async (it) => (await it.send('GET', '/annotations')).status))
  expect(await statuses()).toEqual([200, 200])
  await project.cli(['token', 'revoke-all'])
  expect(await statuses()).toEqual([401, 401])
})

test('a reviewer who resolves as the agent is shown as a person', async () => {
  const { project, reviewer } = await served()
  const { id } = await project.note('Larger')
  await reviewer.post(`/annotations/${id}/resolve`, { as: 'agent', reply: 'Done' })
  const events = await project.inStore((store) => store.eventsAfter(0))
  expect(events.at(-1)).toMatchObject({
    type: 'annotation.resolved',
    actor: 'person',
    annotation: { messages: [{ author: { kind: 'person' } }] },
  })
})

test('a running server keeps its notes and its token through git clean', async () => {
  const { project, owner } = await served()
  const token = project.read('.pinloop/token')
  await project.note('Larger')
  project.git('clean', '-fdx')
  expect([(await owner.get('/annotations')).total, project.read('.pinloop/token')]).toEqual([
    1,
    token,
  ])
})
