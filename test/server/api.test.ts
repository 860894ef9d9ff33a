import { afterAll, beforeAll, expect, test } from 'vitest'
import { copyShop, linkPackages, startDevServer, type DevServer } from '../support/dev-server.ts'
import { createSandbox, SCRIPTED_CONFIG } from '../support/sandbox.ts'

const shop = createSandbox()
let server: DevServer

beforeAll(async () => {
  copyShop(shop)
  linkPackages(shop)
  shop.configure(SCRIPTED_CONFIG)
  // Turn off Vite's host and file checks, so that the tests exercise only Pinloop's.
  const open = 'server: { allowedHosts: true, fs: { strict: false } }, plugins'
  shop.write({ 'vite.config.ts': shop.read('vite.config.ts').replace('plugins', open) })
  shop.commitAll()
  server = await startDevServer(shop)
})
afterAll(async () => {
  await server.stop()
  shop.remove()
})

const add = async (note, headers = {}) =>
  (
    await server.api('POST', '/annotations', { note, clientId: note, artifact: 'code' }, headers)
  ).json()
const guest = (secret) => ({ host: 'phone.test', 'x-pinloop-reporter': secret })

test('the token exists before the first request, and git does not see it', () => {
  expect(shop.read('.pinloop/token')).toMatch(/^[0-9a-f]{48}$/)
  expect(shop.git('status', '--porcelain')).toBe('')
})

test('health is open, and everything else needs a known token', async () => {
  expect((await server.request('GET', '/__pinloop/api/health')).status).toBe(200)
  expect((await server.request('GET', '/__pinloop/api/annotations')).status).toBe(401)
  expect(
    (await server.api('GET', '/events', undefined, { authorization: 'Bearer nope' })).status,
  ).toBe(401)
  expect((await server.request('POST', '/__pinloop/api/session')).status).toBe(401)
})

test('another localhost origin gets 403, with the token or when asking for one', async () => {
  const origin = `http://127.0.0.1:${server.port + 1}`
  expect((await server.api('GET', '/annotations', undefined, { origin })).status).toBe(403)
  expect((await server.request('POST', '/__pinloop/api/session', { origin })).status).toBe(403)
  expect((await server.api('GET', '/annotations', undefined, { origin: server.url })).status).toBe(
    200,
  )
})

test.each([{ host: 'rebound.test' }, { 'x-forwarded-for': '192.0.2.7' }])(
  'a request with %j cannot start a run or read one',
  async (headers) => {
    for (const route of [
      'POST /runs',
      'GET /runs',
      'GET /runs/a/diff',
      'POST /runs/a/accept',
      'GET /feedback',
      'GET /collection',
    ]) {
      const [method, path] = route.split(' ')
      expect([route, (await server.api(method, path, undefined, headers)).status]).toEqual([
        route,
        403,
      ])
    }
  },
)

test('the link in the terminal pairs a device as the owner', async () => {
  const [, token] = /__pinloop\/pair#(\S+)/.exec(server.output())!
  const headers = { host: 'phone.test', authorization: `Bearer ${token}` }
  expect((await server.api('GET', '/runs', undefined, headers)).status).toBe(200)
})

test('a guest sees and answers only their own annotations', async () => {
  const [theirs, owners] = [await add('From Ada', guest('a')), await add('From the owner')]
  expect((await server.api('GET', '/annotations', undefined, guest('a'))).json()).toEqual({
    annotations: [theirs],
    total: 1,
  })
  expect((await server.api('GET', `/annotations/${theirs.id}`, undefined, guest('b'))).status).toBe(
    404,
  )
  expect(
    (await server.api('POST', `/annotations/${owners.id}/reply`, { body: 'Hi' }, guest('a')))
      .status,
  ).toBe(404)
  expect(
    (
      await server.api(
        'POST',
        `/annotations/${theirs.id}/reply`,
        { body: 'Hi', as: 'agent' },
        guest('a'),
      )
    ).status,
  ).toBe(403)
  expect(
    (await server.api('POST', `/annotations/${theirs.id}/approve`, {}, guest('a'))).status,
  ).toBe(403)
})

test('each of a guest’s messages reaches an agent only once it is approved', async () => {
  const forAgent = async () =>
    (await shop.cli(['read'])).stdout + (await shop.cli(['export'])).stdout
  const { id } = await add('Guest note', guest('c'))
  expect(await forAgent()).not.toContain('Guest note')
  await shop.cli(['approve', id])
  await server.api('POST', `/annotations/${id}/reply`, { body: 'Guest reply' }, guest('c'))
  expect(await forAgent()).toContain('Guest note')
  expect(await forAgent()).not.toContain('Guest reply')
  await shop.cli(['approve', id])
  expect(await forAgent()).toContain('Guest reply')
})

test('a note and a client id are enough, and sending them twice adds one annotation', async () => {
  const post = async () =>
    (await server.api('POST', '/annotations', { note: 'Once', clientId: 'same' })).json()
  expect(await post()).toEqual(await post())
})

test.each([
  ['{', 400, 'not valid JSON'],
  ['[]', 400, 'must be a JSON object'],
  [{ clientId: 'x', note: '  ' }, 400, 'note: must not be empty'],
  [
    { clientId: 'x', note: 'a', file: { path: '../secret' } },
    400,
    'file.path: must be inside the project',
  ],
  [{ clientId: 'x', note: 'a'.repeat(20_001) }, 400, 'at most 20000 characters'],
])('a bad body gets a clear error (%#)', async (body, status, message) => {
  const response = await server.api('POST', '/annotations', body)
  expect([response.status, response.json().error.message]).toEqual([
    status,
    expect.stringContaining(message),
  ])
})

test('events resume after Last-Event-ID, and bring what another process writes', async () => {
  const before = await add('Before the stream')
  const headers = { authorization: `Bearer ${shop.read('.pinloop/token')}` }
  async function readUntil(lastId, text) {
    const response = await fetch(`${server.url}/__pinloop/api/events`, {
      headers: { ...headers, 'last-event-id': lastId },
    })
    let seen = ''
    for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
      seen += chunk
      if (seen.includes(text) && seen.endsWith('\n\n')) break
    }
    return [...seen.matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data))
  }
  const last = (await readUntil('0', before.id)).at(-1)
  const next = readUntil(String(last.seq), 'From the terminal')
  await shop.cli(['add', 'From the terminal'])
  expect(await next).toMatchObject([
    { seq: last.seq + 1, type: 'annotation.created', annotation: { note: 'From the terminal' } },
  ])
})

test('Vite serves nothing from .pinloop', async () => {
  const token = shop.read('.pinloop/token')
  const paths = [
    '/.pinloop/token',
    '/%2epinloop/token?raw',
    '/src/../.pinloop/token?import&raw',
    `/@fs${shop.root}/.pinloop/token`,
    `/@id/${shop.root}/.pinloop%2Ftoken?raw`,
    '/__pinloop/overlay/../../.pinloop/token',
  ]
  for (const path of paths) {
    const { status, text } = await server.request('GET', path)
    expect([path, status, text.includes(token)]).toEqual([path, 403, false])
  }
})

test('what a guest changes after approval needs approval again', async () => {
  const { id } = await add('Harmless', guest('d'))
  await server.api('POST', `/annotations/${id}/approve`)
  await server.api('POST', `/annotations/${id}/update`, { note: 'Rewritten' }, guest('d'))
  expect(await shop.json('show', id)).toMatchObject({ note: 'Rewritten', approved: false })
  expect((await shop.cli(['read'])).stdout).not.toContain('Rewritten')
  expect((await server.api('POST', `/annotations/${id}/delete`, {}, guest('e'))).status).toBe(404)
})

test('a picture must be a real image', async () => {
  const { id } = await add('With a picture')
  const data = `data:image/png;base64,${btoa('<svg onload="alert(1)"/>')}`
  expect(
    (await server.api('POST', `/annotations/${id}/picture`, { data })).json().error.message,
  ).toContain('PNG, JPEG or WebP')
})
