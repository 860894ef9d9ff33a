import { readFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { matchesOrigin } from '../../../model/team/web-origins.ts'
import { signReporter } from '../../../server/index.ts'
import { PNG } from '../../support/annotations.ts'
import { gatherEvents } from '../../support/event-stream.ts'
import { folder } from '../../support/sandbox.ts'
import { apiAt, serveFor } from '../../support/serve.ts'
import { asVisitor, hosted, report } from '../../support/team.ts'

const statusOf = async (api, path = '/annotations') => (await api.send('GET', path)).status

function later(ms) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms })
  onTestFinished(() => void vi.useRealTimers())
}

test.each([
  ['*.staging.example.com', 'https://pr-1.staging.example.com', true],
  ['*.staging.example.com', 'http://a.b.staging.example.com', true],
  ['*.staging.example.com', 'https://staging.example.com', false],
  ['*.staging.example.com', 'https://evilstaging.example.com', false],
  ['*.staging.example.com', 'https://a.staging.example.com.evil.test', false],
  ['*.staging.example.com', 'https://a.staging.example.com:8443', false],
  ['https://Shop.example.com/', 'https://shop.example.com', true],
  ['https://shop.example.com', 'http://shop.example.com', false],
  ['localhost:*', 'http://localhost:5173', true],
  ['shop.example.com', 'null', false],
])('the pattern %s and the origin %s: %s', (pattern, origin, fits) => {
  expect(matchesOrigin(pattern, origin)).toBe(fits)
})

test('a submit token is bound to its origins, or with none to the server’s own and to programs', async () => {
  const { as, issue, submit } = await hosted()
  const bound = await issue('submit', { origins: ['*.staging.test'] })
  const from = async (token, origin) => {
    const { status, headers } = await as(token, origin ? { origin } : {}).send(
      'POST',
      '/annotations',
      report('a'),
    )
    return [status, headers.get('access-control-allow-origin')]
  }
  expect(await from(bound, 'https://a.staging.test')).toEqual([200, 'https://a.staging.test'])
  expect(await from(bound, 'https://evil.test')).toEqual([403, null])
  expect(await from(bound)).toEqual([403, null])
  expect(await from(submit, 'https://a.staging.test')).toEqual([403, null])
  expect([(await from(submit, 'https://feedback.test'))[0], (await from(submit))[0]]).toEqual([
    200, 200,
  ])
})

test('a token ends when it expires or is revoked, and a rotated one after its grace', async () => {
  const { as, owner } = await hosted()
  const make = (terms) => owner.post('/tokens', { scope: 'review', ...terms })
  const [brief, revoked, old] = [
    await make({ expires: '30m' }),
    await make(),
    await make({ label: 'CI' }),
  ]
  await owner.post(`/tokens/${revoked.id}/revoke`)
  const fresh = await owner.post(`/tokens/${old.id}/rotate`, { grace: '1h' })
  const statuses = () =>
    Promise.all([brief, revoked, old, fresh].map(({ token }) => statusOf(as(token))))
  expect([fresh.label, await statuses()]).toEqual(['CI', [200, 401, 200, 200]])
  later(61 * 60_000)
  expect(await statuses()).toEqual([401, 401, 401, 200])
})

test('a token works only from its IP ranges, as the last trusted proxy reports them, and each new address is logged once', async () => {
  const { as, issue, owner, log } = await hosted({ trustProxy: 1 })
  const token = await issue('review', {
    label: 'Office',
    ranges: ['203.0.113.0/24', '2001:db8::/32'],
  })
  const from = (chain) => statusOf(as(token, { 'x-forwarded-for': chain }))
  const chains = [
    '203.0.113.9',
    '::ffff:203.0.113.9',
    '[2001:db8::1]:443',
    '203.0.113.9, 198.51.100.1',
    'junk',
  ]
  const statuses = []
  for (const chain of chains) statuses.push(await from(chain))
  expect(statuses).toEqual([200, 200, 200, 403, 403])
  expect(log).toEqual([
    expect.stringMatching(/\(Office\).*203.0.113.9/),
    expect.stringContaining('2001:db8::1'),
  ])
  expect((await owner.get('/tokens')).tokens.at(-1).addresses).toHaveLength(2)
})

test('one address past the rate gets 429 for a minute, and holds up no other', async () => {
  const { as, issue } = await hosted()
  const token = await issue('submit', { rate: 2 })
  const post = (address) =>
    as(token, { 'x-address': address }).send('POST', '/annotations', report('a'))
  const answers = [
    await post('192.0.2.1'),
    await post('192.0.2.1'),
    await post('192.0.2.1'),
    await post('192.0.2.2'),
  ]
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 429, 200])
  expect(Number(answers[2].headers.get('retry-after'))).toBeGreaterThan(0)
  later(61_000)
  expect((await post('192.0.2.1')).status).toBe(200)
})

test('a project sees nothing of another, and a token cannot be renamed into one', async () => {
  const { as, issue, owner } = await hosted()
  const token = await issue('owner', { project: 'other' })
  const { id } = await owner.post('/annotations', report('Ours'))
  expect((await as(token).get('/annotations')).total).toBe(0)
  expect(await statusOf(as(token), `/annotations/${id}`)).toBe(404)
  expect(await statusOf(as(token.replace('other', 'default')))).toBe(401)
})

test('a reporter sees their own status and the team’s words, and no source, summary or other report', async () => {
  const { as, submit, visitor, owner } = await hosted()
  const ada = visitor('a', { name: 'Ada', email: 'ada@example.com' })
  const stream = gatherEvents(await ada.send('GET', '/events'))
  const added = await ada.post('/annotations', report('It is broken'))
  const other = await visitor('b').post('/annotations', report('Another’s words'))
  await owner.post(`/annotations/${added.id}/reply`, { body: 'On it' })
  await owner.post(`/annotations/${added.id}/resolve`, { reply: 'Changed secret.ts', as: 'agent' })
  await expect.poll(() => stream.events.at(-1)?.type).toBe('annotation.resolved')
  await stream.stop()
  const listed = await ada.get('/annotations')
  expect(listed).toMatchObject({
    total: 1,
    annotations: [{ status: 'resolved', messages: [{ body: 'On it' }] }],
  })
  expect(JSON.stringify([added, listed, stream.events])).not.toMatch(/\.tsx?|Another/)
  expect([
    await statusOf(ada, `/annotations/${other.id}`),
    await statusOf(ada, '/annotations?search=secret'),
  ]).toEqual([404, 403])
  expect((await ada.get(`/annotations?reporter=${other.reporter.id}`)).annotations).toMatchObject([
    { id: added.id },
  ])

  // Two senders without a secret cannot see each other's reports, even if they share an IP address.
  const sent = report('No secret')
  const first = await as(submit).post('/annotations', sent)
  expect((await as(submit).post('/annotations', sent)).id).toBe(first.id)
  expect((await as(submit).get('/annotations')).total).toBe(0)
  expect((await as(submit).send('POST', '/annotations', { ...sent, note: 'Guess' })).status).toBe(
    409,
  )
  expect((await ada.send('POST', '/annotations', report('Orders', { as: 'agent' }))).status).toBe(
    403,
  )
})

test('the app’s signature gives a badge and the same threads in any browser, and a forged one is refused', async () => {
  const { visitor, owner } = await hosted({ projects: { default: { reporterSecret: 'shh' } } })
  const signed = signReporter({ id: 'u1', name: 'Zoë', email: 'zoe@example.com' }, 'shh')
  await visitor('laptop', signed).post('/annotations', report('Signed'))
  await visitor('x', { id: 'u1', name: 'owner' }).post('/annotations', report('Claimed'))
  expect((await visitor('phone', signed).get('/annotations')).total).toBe(1)
  expect((await owner.get('/annotations')).annotations).toMatchObject([
    {
      author: { name: 'Zoë' },
      approved: false,
      reporter: { verified: true, email: 'zoe@example.com' },
    },
    { author: { name: 'Guest "owner"' }, reporter: { verified: false } },
  ])
  expect(() => signReporter({ id: 'u1' }, undefined)).toThrow('got no secret')
  const old = signReporter({ id: 'u1', expiresAt: 1 }, 'shh')
  expect([
    await statusOf(visitor('x', { ...signed, name: 'Boss' })),
    await statusOf(visitor('x', old)),
  ]).toEqual([403, 403])
})

test('an invitation gives each reviewer a token that sees all, and changes only their own', async () => {
  const { as, issue, visitor } = await hosted()
  const invitation = as(await issue('invitation'))
  const { id } = await visitor('a', { email: 'ada@example.com' }).post(
    '/annotations',
    report('Theirs'),
  )
  expect([
    await statusOf(invitation),
    (await invitation.send('POST', '/join', { name: '' })).status,
  ]).toEqual([401, 400])
  const reviewer = as((await invitation.post('/join', { name: 'Reviewer' })).token)
  const own = await reviewer.post('/annotations', report('Mine'))
  expect(own).toMatchObject({ author: { name: 'Reviewer' }, approved: false })
  const seen = JSON.stringify([await reviewer.get('/annotations'), await reviewer.get('/export')])
  expect([seen.includes('src/Pay.tsx'), seen.includes('ada@')]).toEqual([true, false])
  const act = async (on, verb, body = {}) =>
    (await reviewer.send('POST', `/annotations/${on}/${verb}`, body)).status
  expect([
    await act(id, 'update', { note: 'x' }),
    await act(id, 'delete'),
    await act(id, 'picture', { data: PNG }),
    await act(id, 'approve'),
    await act(id, 'resolve'),
    await act(own.id, 'update', { note: 'x' }),
  ]).toEqual([404, 404, 404, 403, 200, 200])
})

test('the authorize hook grants, refuses or leaves it to the token, and no other site can ride on its cookie', async () => {
  const grants = {
    admin: { scope: 'owner' },
    banned: false,
    user: { scope: 'submit', reporter: { id: '7', name: 'User' } },
  }
  const { as, submit } = await hosted({
    authorize: (request) => grants[request.headers.get('cookie')],
  })
  expect(
    await Promise.all([
      statusOf(as('', { cookie: 'admin' }), '/tokens'),
      statusOf(as('', { cookie: 'admin', origin: 'https://evil.test' })),
      statusOf(as(submit, { cookie: 'banned' })),
      statusOf(as(submit)),
      statusOf(as('')),
    ]),
  ).toEqual([200, 403, 403, 200, 401])
  expect(await as('', { cookie: 'user' }).post('/annotations', report('a'))).toMatchObject({
    reporter: { verified: true },
  })
})

test('serve needs no set-up, keeps only hashes, and gives no page a token once there is a team', async () => {
  const home = folder()
  const server = await serveFor(home)
  const page = apiAt(server.url, 'none', { origin: new URL(server.url).origin })
  const { token: solo } = await page.post('/session')
  expect(await statusOf(apiAt(server.url, solo))).toBe(200)

  const { id, token } = await home.json('token', 'create', '--scope', 'submit', '--project', 'shop')
  expect([
    (await page.send('POST', '/session')).status,
    await statusOf(apiAt(server.url, solo)),
  ]).toEqual([401, 401])
  const visitor = apiAt(server.url, token, asVisitor('a'))
  await visitor.post('/annotations', report('Hello'))
  expect(server.log()).toContain(`Token ${id} of project shop was first used from 127.0.0.1`)
  const stream = gatherEvents(await visitor.send('GET', '/events'))
  await home.cli(['token', 'revoke', id, '--project', 'shop'])
  expect(await statusOf(visitor)).toBe(401)
  await stream.ended
  await server.stop()
  expect(readFileSync(home.path('.pinloop/projects/shop/pinloop.db'), 'latin1')).not.toContain(
    token.slice(-40),
  )
  expect((await home.cli(['token', 'list', '--project', 'shop'])).stdout).toMatch(/submit +revoked/)
  expect(await home.cli(['token', 'create', '--scope', 'submit', '--ip', '10.1'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('must be an address or a range'),
  })
})
