import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { signReporter } from '../../../server/index.ts'
import { PNG } from '../../support/annotations.ts'
import { packageSet } from '../../support/package-sets.ts'
import { until } from '../../support/processes.ts'
import { folder, takeEnvironmentOf } from '../../support/sandbox.ts'
import { apiAt, serveFor } from '../../support/serve.ts'
import { asVisitor, hosted, report, service } from '../../support/team.ts'
import { checkAgainstPublishedTypes, github, linear } from '../../support/trackers.ts'

const SECRET = `whsec_${btoa('a secret of some length')}`
const toGitHub = ({ url }) => ({ type: 'github', api: url, repository: 'acme/shop', token: 'gh' })
const toLinear = ({ url }) => ({ type: 'linear', api: url, team: 'ENG', token: 'lin' })
const settings = (destinations, more = {}) => ({
  url: 'https://feedback.test',
  projects: { default: { settleSeconds: 0, destinations, ...more } },
})

/** Advances the fake clock past each retry delay, until no delivery is waiting. */
async function drain({ handler, owner }) {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true })
  onTestFinished(() => void vi.useRealTimers())
  for (let rounds = 0; rounds < 30; rounds += 1) {
    await handler.work()
    const [next] = (await owner.get('/deliveries?state=waiting')).deliveries
    if (next) vi.setSystemTime(Math.max(Date.now(), Date.parse(next.dueAt)))
  }
  return (await owner.get('/deliveries')).deliveries
}

test('a report reaches each destination as its published types say, and the next in its cluster updates the same issue', async () => {
  const home = folder({
    'triage.js': `console.log('{"outcome":"acknowledged","summary":"","triage":{"category":"bug","urgency":"high","reasons":["No handler"],"files":[],"css":"color: red"}}')`,
  })
  takeEnvironmentOf(home)
  const [hub, line, slack, hook] = [
    await github(),
    await linear(),
    await service(() => [200, 'ok']),
    await service(() => [204]),
  ]
  const destinations = [
    toGitHub(hub),
    toLinear(line),
    { type: 'slack', url: slack.url },
    { type: 'webhook', url: hook.url, secret: SECRET },
  ]
  const team = await hosted(
    {
      ...settings(destinations, { triage: true }),
      agent: { command: ['node', home.path('triage.js')] },
    },
    home,
  )
  const note = 'Pay does nothing <!channel> @everyone\n```\n![x](https://evil.test)'
  const ada = team.visitor('a', { name: 'Ada', email: 'ada@example.com' })
  const { id } = await ada.post('/annotations', report(note))
  await ada.post(`/annotations/${id}/picture`, { data: PNG })
  await team.visitor('b').post('/annotations', report('Pay does nothing for everyone'))
  await drain(team)

  expect(hub.issues).toMatchObject([
    { path: '/repos/acme/shop/issues', labels: ['bug', 'urgency: high'] },
  ])
  expect(hub.comments).toMatchObject([
    {
      path: '/repos/acme/shop/issues/1/comments',
      body: expect.stringContaining('2 reports from 2 people'),
    },
  ])
  expect(line.issues).toMatchObject([
    { teamId: 'team-id', priority: 2, labelIds: ['bug-id', 'new-label'] },
  ])
  expect(line.comments).toMatchObject([{ issueId: line.issues[0].id }])
  const [{ body }] = hub.issues
  for (const part of [
    `\`\`\`\`text\n${note}\n\`\`\`\``,
    'shop.test/cart',
    'src/Pay.tsx:3:5',
    '<button>Pay',
    "a model's opinion",
    'color: red',
  ])
    expect(body).toContain(part)
  expect(
    JSON.stringify([hub.issues, line.issues, slack.requests.map(({ text }) => text)]),
  ).not.toContain('ada@')
  const [, link] = /Screenshot\]\((.*)\)/.exec(body)
  const fetched = (url) => team.handler(new Request(url)).then(({ status }) => status)
  expect([await fetched(link), await fetched(`${link}0`)]).toEqual([200, 404])

  const message = slack.requests[0].json()
  expect([message.text.includes('<!'), message.blocks[0].text]).toEqual([
    false,
    { type: 'plain_text', text: note, emoji: false },
  ])
  const { Webhook } = createRequire(join(packageSet('services'), 'package.json'))(
    'standardwebhooks',
  )
  expect(new Webhook(SECRET).verify(hook.requests[0].text, hook.requests[0].headers)).toMatchObject(
    { data: { annotation: { note } } },
  )

  const inLinear = line.requests.flatMap(({ json }) => {
    const { query, variables } = json()
    return [...query.matchAll(/\$(\w+): (\w+)/g)].map(([, name, type]) => [
      `Linear.${type}`,
      variables[name],
    ])
  })
  const complaints = await checkAgainstPublishedTypes([
    ["Body<'issues/create'>", hub.requests[0].json()],
    ["Body<'issues/create-comment'>", hub.requests[1].json()],
    ['Slack & { blocks: KnownBlock[] }', message],
    ...inLinear,
    ['Linear.IssueCreateInput', { teamId: '', onPurpose: 1 }],
  ])
  expect(complaints.trim().split('\n')).toEqual([expect.stringContaining('onPurpose')])
})

test.each([
  ['GitHub', github, toGitHub],
  ['Linear', linear, toLinear],
])(
  '%s gets each report once through a 429, a 500 after the fact and a lost answer',
  async (_, start, destinationOf) => {
    const troubles = [
      () => [429, '', { 'retry-after': '120' }],
      (answer) => (answer(), [500]),
      (answer) => void answer(),
    ]
    const times = []
    const tracker = await start((request, answer) => {
      if (request.method === 'GET' || request.text.includes('query Survey')) return answer()
      times.push(Date.now())
      return (troubles.shift() ?? answer)(answer)
    })
    const team = await hosted(settings([destinationOf(tracker)]))
    for (const who of 'abc')
      await team.visitor(who).post('/annotations', report('Pay does nothing'))
    expect((await drain(team)).map(({ state }) => state)).toEqual(['done', 'done', 'done'])
    expect([tracker.issues.length, tracker.comments.length]).toEqual([1, 2])
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(120_000)
  },
)

test('a webhook is tried again under one id, and Slack is not where its message may have arrived', async () => {
  const failing = (...answers) => service(() => (answers.length > 0 ? answers.shift() : [200]))
  const [slack, hook] = [await failing([429], [500], undefined), await failing([500], undefined)]
  const team = await hosted(
    settings([
      { type: 'slack', url: slack.url },
      { type: 'webhook', url: hook.url, secret: 's' },
    ]),
  )
  const { id } = await team.visitor('a').post('/annotations', report('One'))
  expect(await drain(team)).toMatchObject([
    { state: 'unsure', attempts: 3 },
    { state: 'done', attempts: 3 },
  ])
  expect(new Set(hook.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1)
  await team.owner.post(`/annotations/${id}/hand-off`, { destination: 'slack' })
  expect([(await drain(team))[0].state, slack.requests.length]).toEqual(['done', 4])
})

test('a destination can wait for approval or for the owner, and a refused report holds up no other', async () => {
  const approved = await github((request, answer) =>
    request.text.includes('Refused') ? [422] : answer(),
  )
  const asked = await github()
  const team = await hosted(
    settings([
      { ...toGitHub(approved), when: 'approved' },
      { ...toGitHub(asked), name: 'asked', when: 'asked' },
    ]),
  )
  const ids = []
  for (const note of ['Refused', 'Pay does nothing', 'Spam'])
    ids.push((await team.visitor('a').post('/annotations', report(note))).id)
  await team.owner.post('/bulk', { action: 'approve', ids: ids.slice(0, 2) })
  await team.owner.post(`/annotations/${ids[1]}/hand-off`, { destination: 'asked' })
  await drain(team)
  await team.visitor('b').post('/annotations', report('Pay does nothing at all'))
  expect((await drain(team)).map(({ state }) => state)).toEqual(['done', 'failed', 'done', 'done'])
  expect([approved, asked].map(({ issues, comments }) => [issues.length, comments.length])).toEqual(
    [
      [1, 0],
      [1, 1],
    ],
  )
})

test('a server that is killed while it sends makes no duplicate after its restart', async () => {
  let hangs = true
  const hanging = (request, answer) => {
    const given = answer()
    return hangs && !/Survey/.test(request.text) ? new Promise(() => {}) : given
  }
  const [hub, line, slack] = [
    await github(hanging),
    await linear(hanging),
    await service((request) => hanging(request, () => [200])),
  ]
  const home = folder()
  home.configure({
    server: settings([toGitHub(hub), toLinear(line), { type: 'slack', url: '$SLACK' }]),
  })
  expect((await home.cli(['serve'])).stderr).toContain('the variable SLACK, which is not set')
  home.env.SLACK = slack.url
  const first = await serveFor(home)
  const { token } = await home.json('token', 'create', '--scope', 'submit')
  await apiAt(first.url, token, asVisitor('a')).post('/annotations', report('Once'))
  const counts = () => [hub.issues.length, line.issues.length, slack.requests.length]
  await until(() => counts().join() === '1,1,1')
  await first.stop('SIGKILL')
  hangs = false
  const second = await serveFor(home)
  await expect
    .poll(async () => (await second.get('/deliveries')).deliveries.map(({ state }) => state))
    .toEqual(['done', 'done', 'unsure'])
  expect(counts()).toEqual([1, 1, 1])
})

test('words that were rewritten since they were read are neither approved nor handed off', async () => {
  const hub = await github()
  const team = await hosted(
    settings([{ ...toGitHub(hub), when: 'approved' }], { settleSeconds: 60 }),
  )
  const [{ owner }, visitor] = [team, team.visitor('a')]
  const { id, updatedAt: seen } = await visitor.post('/annotations', report('Harmless'))
  const read = await visitor.post(`/annotations/${id}/update`, { note: 'Unread' })
  expect((await owner.send('POST', '/bulk', { action: 'approve', ids: [id], seen })).status).toBe(
    409,
  )
  await owner.post(`/annotations/${id}/approve`, { seen: read.updatedAt })
  await team.handler.work()
  await visitor.post(`/annotations/${id}/update`, { note: 'Swapped' })
  await drain(team)
  expect(hub.issues).toEqual([])
  await owner.post(`/annotations/${id}/approve`)
  await drain(team)
  expect(hub.issues).toMatchObject([{ title: 'Swapped' }])
})

test('a user is erased by the app’s own id, and their cluster keeps its issue', async () => {
  const hub = await github()
  const team = await hosted(settings([toGitHub(hub)], { reporterSecret: SECRET }))
  await team
    .visitor('x', signReporter({ id: 42, name: 'N ', email: null }, SECRET))
    .post('/annotations', report('Pay does nothing'))
  await team.visitor('y').post('/annotations', report('Pay does nothing at all'))
  await drain(team)
  expect(await team.owner.post('/erase', { reporter: '42' })).toMatchObject({ annotations: 1 })
  await team.visitor('z').post('/annotations', report('Pay does nothing here'))
  await drain(team)
  expect([hub.issues.length, hub.comments.length]).toEqual([1, 2])
})
