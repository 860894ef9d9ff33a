import { cpSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { mergeThread } from '../../../model/team/merge-thread.ts'
import { annotation, PNG } from '../../support/annotations.ts'
import { connectMcp } from '../../support/mcp.ts'
import { folder, repository, SCRIPTED_CONFIG } from '../../support/sandbox.ts'
import { apiAt, serveFor } from '../../support/serve.ts'
import { asVisitor, report, source } from '../../support/team.ts'

const said = (body, approved = true) => ({
  author: { kind: 'person', name: 'A' },
  body,
  approved,
  createdAt: body,
})
const DONE = { status: 'resolved', waitingOn: null }

test.each([
  [
    'replies from both sides stay',
    {},
    { messages: [said('a')] },
    { messages: [said('b')] },
    { messages: [said('b'), said('a')] },
  ],
  [
    'closing here does not bury a reply there',
    {},
    DONE,
    { messages: [said('b')] },
    { status: 'open', waitingOn: 'agent' },
  ],
  ['what was closed there stays closed', {}, { status: 'working' }, DONE, DONE],
  [
    'an approval does not cover rewritten words',
    { approved: false },
    { approved: true },
    { note: 'New' },
    { approved: false, note: 'New' },
  ],
  [
    'nor a later reply',
    { approved: false },
    { approved: true },
    { messages: [said('b', false)] },
    { approved: true, messages: [said('b', false)] },
  ],
  [
    'an erased reply does not come back',
    { messages: [said('a')] },
    {},
    { messages: [] },
    { messages: [] },
  ],
])('in a merge, %s', (_, start, here, there, expected) => {
  const base = annotation({ deleted: false, ...start })
  const merged = mergeThread(base, { ...base, ...here }, { ...base, ...there })
  expect(merged).toMatchObject(expected)
  expect(mergeThread(base, { ...base, ...here }, merged)).toEqual(merged)
})

async function team() {
  const home = folder()
  const tokenOf = async (scope) => (await home.json('token', 'create', '--scope', scope)).token
  const [token, submit] = [await tokenOf('owner'), await tokenOf('submit')]
  const server = await serveFor(home)
  function developer(files = {}) {
    const checkout = repository(files)
    checkout.configure({ ...SCRIPTED_CONFIG, remote: new URL(server.url).origin })
    checkout.env.PINLOOP_TOKEN = token
    return checkout
  }
  return {
    home,
    server,
    token,
    developer,
    visitor: apiAt(server.url, submit, asVisitor('a', { name: 'Ada', email: 'ada@example.com' })),
  }
}

test('a report from an older build is done at today’s line, and its status and the developer’s reply go back', async () => {
  const { developer, visitor } = await team()
  const code = 'export const Pay = () => (\n  <p>\n    <button>Pay</button>\n  </p>\n)\n'
  const checkout = developer({ 'src/Pay.tsx': code })
  const build = { commit: checkout.git('rev-parse', 'HEAD') }
  checkout.git('mv', 'src/Pay.tsx', 'src/Payment.tsx')
  checkout.write({ 'src/Payment.tsx': `// One\n// Two\n${code}` })
  checkout.commitAll()
  const { id } = await visitor.post(
    '/annotations',
    report(JSON.stringify({ write: { 'fix.txt': 'x' } }), { build }),
  )
  await visitor.post(`/annotations/${id}/picture`, { data: PNG })
  expect(await checkout.json('run')).toBeNull()
  await checkout.cli(['approve', id])
  expect((await checkout.json('run', '--no-proof')).items).toMatchObject([{ id, outcome: 'done' }])
  const [task] = checkout.tasks()
  expect(task).toMatchObject({
    picture: expect.stringMatching(/png$/),
    prompt: expect.stringContaining('Source: src/Payment.tsx:5:5\n'),
  })
  expect(JSON.stringify(task)).not.toContain('ada@')
  expect(await visitor.get(`/annotations/${id}`)).toMatchObject({
    status: 'resolved',
    messages: [],
  })
  await checkout.cli(['discard', 'run-1'])
  await checkout.cli(['reply', id, 'Which browser?', '--as', 'person'])
  expect(await visitor.get(`/annotations/${id}`)).toMatchObject({
    status: 'open',
    messages: [{ body: 'Which browser?' }],
  })

  const unknown = await visitor.post(
    '/annotations',
    report('Unfetched', { build: { commit: 'abcdef12' } }, source('src/Payment.tsx')),
  )
  await checkout.cli(['approve', unknown.id])
  expect((await checkout.cli(['read'])).stdout).toContain('Source: src/Payment.tsx:3:5 (not exact)')
})

test('a waiting agent hears the team, and what one developer has started is not offered to another', async () => {
  const { developer, server, visitor } = await team()
  const [one, two] = [developer(), developer()]
  const { value } = await connectMcp(one)
  const waiting = value('wait_for_feedback')
  const { id } = await visitor.post('/annotations', report('Larger'))
  await server.post(`/annotations/${id}/approve`)
  expect(await waiting).toMatchObject({ type: 'annotation.created', annotation: { id } })
  await value('start_annotation', { id })
  await expect.poll(async () => (await server.get(`/annotations/${id}`)).status).toBe('working')
  expect([await two.json('listen', '--timeout', '0'), await two.json('run')]).toEqual([null, null])
  await value('resolve_annotation', { id, reply: 'Done' })
  await expect
    .poll(() => two.json('show', id))
    .toMatchObject({ status: 'resolved', run: null, messages: [{ body: 'Done' }] })
})

test('earlier notes stay private, work goes on while the server is down and arrives once, and an erasure follows', async () => {
  const { developer, home, server, visitor, token } = await team()
  const checkout = developer()
  await checkout.note('From before')
  delete checkout.env.PINLOOP_TOKEN
  expect((await checkout.cli(['login'], { input: 'pl_wrong' })).stderr).toContain('not known here')
  const { id } = await visitor.post('/annotations', report('Confidential'))
  await visitor.post(`/annotations/${id}/picture`, { data: PNG })
  expect((await checkout.cli(['login'], { input: `${token}\n` })).stdout).toContain('2 annotations')
  const { picture } = await checkout.json('show', id)

  await server.stop()
  expect(await checkout.cli(['add', 'Offline'])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('changes wait here'),
  })
  await checkout.cli(['reply', id, 'Seen', '--as', 'person'])
  const again = await serveFor(home, [], Number(new URL(server.url).port))
  await Promise.all([checkout.cli(['sync']), checkout.cli(['list'])])
  expect((await again.get('/annotations')).annotations).toMatchObject([
    { messages: [{ body: 'Seen' }] },
    { note: 'Offline' },
  ])
  expect(checkout.has(picture)).toBe(true)
  await checkout.cli(['erase', '--remote', '--reporter', 'ada@example.com', '--yes'])
  expect([(await checkout.json('list')).map(({ note }) => note), checkout.has(picture)]).toEqual([
    ['From before', 'Offline'],
    false,
  ])
})

test('a checkout misses nothing after a restore, and neither mixes nor erases in another project', async () => {
  const { home, server, developer, visitor } = await team()
  const [checkout, port, backup] = [developer(), new URL(server.url).port, `${home.base}/backup`]
  await server.stop()
  cpSync(home.path('.pinloop'), backup, { recursive: true })
  const before = await serveFor(home, [], port)
  await visitor.post('/annotations', report('Lost with the disk'))
  await checkout.cli(['sync'])
  await before.stop()
  rmSync(home.path('.pinloop'), { recursive: true })
  cpSync(backup, home.path('.pinloop'), { recursive: true })
  await serveFor(home, [], port)
  for (const note of 'abcde') await visitor.post('/annotations', report(note))
  expect(await checkout.json('sync')).toMatchObject({ annotations: 6 })

  const refusalOf = async (...args) => (await checkout.json(...args)).error.message
  expect(await refusalOf('erase', '--all', '-y')).toContain('add --remote')
  expect(
    await refusalOf(
      'erase',
      '--reporter',
      'ada@example.com',
      '--project',
      'other',
      '--remote',
      '-y',
    ),
  ).toContain('not for "other"')
  checkout.env.PINLOOP_TOKEN = (
    await home.json('token', 'create', '--scope', 'owner', '--project', 'other')
  ).token
  expect(await refusalOf('sync')).toContain('the token is for "other"')
})
