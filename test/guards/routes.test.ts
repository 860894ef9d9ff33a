import { once } from 'node:events'
import { request as http1 } from 'node:http'
import { connect as http2 } from 'node:http2'
import { connect as socketTo } from 'node:net'
import { join } from 'node:path'
import { connect as tls } from 'node:tls'
import { expect, onTestFinished, test } from 'vitest'
import { issueCertificate } from '../../runner/previews/certificates.ts'
import { createRoutes } from '../../server/http/api.ts'
import * as tokens from '../../server/operations/tokens.ts'
import { loadTokens } from '../../project/state/local-tokens.ts'
import { fixtureApp } from '../support/fixture-app.ts'
import { nodeInNamespace } from '../support/namespace.ts'
import { ROOT } from '../support/paths.ts'
import { folder, takeEnvironmentOf } from '../support/sandbox.ts'
import { firstOutput } from '../support/serve.ts'

/** The expected scope of each route. It is not derived from the route definitions, because those are under test. */
const TABLE = {
  open: 'GET /health, OPTIONS /*, GET /shared/:project/:id/:signature',
  page: 'POST /session',
  invitation: 'POST /join',
  submit: `GET /openapi.json, GET /events, GET /annotations, POST /annotations, GET /annotations/:id, GET /counts, GET /live, POST /send,
    POST /annotations/:id/reply, POST /annotations/:id/update, POST /annotations/:id/delete, POST /annotations/:id/restore,
    GET /annotations/:id/picture, POST /annotations/:id/picture`,
  // These routes are open to a dev server's guests, but not to visitors of a team's server.
  guest: `POST /flight, POST /recordings/:id/pieces, GET /recordings/:id, GET /recordings/:id/images/:number,
    POST /recordings/:id/transcribe, POST /recordings/:id/send, POST /recordings/:id/delete`,
  review: `GET /pages, GET /collection, GET /export, POST /bulk, GET /clusters, POST /clusters/merge, POST /clusters/split,
    POST /annotations/:id/resolve, POST /annotations/:id/reject, POST /annotations/:id/reopen`,
  owner: `POST /annotations/:id/apply, POST /gestures/preview, POST /gestures/tokens,
    POST /annotations/:id/approve, POST /annotations/:id/start, POST /annotations/:id/hand-off, POST /import, POST /erase,
    POST /questions, POST /remarks, POST /reload, POST /review/end, GET /listen, GET /flight, POST /editor, POST /phones,
    POST /page/calls, POST /page/calls/:id/take, POST /page/calls/:id/answer,
    GET /tokens, POST /tokens, POST /tokens/:id/rotate, POST /tokens/:id/revoke, GET /deliveries, GET /changes, POST /changes,
    GET /feedback, GET /feedback/files, GET /edits, POST /edits/accept, POST /edits/reject, POST /edits/import,
    GET /documents, GET /document, POST /document, GET /recordings, POST /recordings/:id/ticket,
    GET /plan, GET /runs, POST /runs, POST /undo, POST /clean, GET /runs/:name/diff, GET /runs/:name/changes, GET /runs/:name/log,
    GET /runs/:name/pictures/:file, POST /runs/:name/accept, POST /runs/:name/discard, POST /runs/:name/update, POST /runs/:name/cancel,
    GET /previews, POST /previews, POST /previews/original, POST /previews/stop, GET /previews/logs`,
}
const ROUTES = Object.entries(TABLE).flatMap(([need, routes]) =>
  routes.split(/,\s+/).map((route) => ({ need, route })),
)
const RANKS = ['submit', 'guest', 'review', 'owner']
const [LOCAL, LAN] = ['127.0.0.1', '192.0.2.7']

/**
 * Valid for routes that check the scope after the body. Invalid for the others, so that no request
 * starts work or blocks.
 */
const BODY = JSON.stringify({
  run: 0,
  scope: 0,
  variants: 'x',
  tool: 0,
  entries: [],
  notes: [],
  piece: { type: 'image', number: 1, data: '' },
})

test('the table has every route, and no other', () => {
  const { routes } = createRoutes({})
  const served = routes
    .filter(({ method }) => method !== 'ALL')
    .map(({ method, path }) => `${method} ${path.replace('/__pinloop/api', '')}`)
  expect(new Set(ROUTES.map(({ route }) => route))).toEqual(new Set(served))
})

/**
 * Browsers use HTTP/2 when Vite serves HTTPS, and HTTP/2 has no `Host` header, so the client supports
 * both protocols.
 */
function clientOf(socketPath, isSecure) {
  const session =
    isSecure &&
    http2('https://localhost:5173', {
      createConnection: () =>
        tls({ socket: socketTo(socketPath), rejectUnauthorized: false, ALPNProtocols: ['h2'] }),
    })
  if (session) onTestFinished(() => session.on('error', () => undefined).destroy())
  return async (method, path, { host = 'localhost:5173', ...headers } = {}) => {
    const sent = session
      ? session.request(
          { ':method': method, ':path': path, ':authority': host, ...headers },
          { endStream: false },
        )
      : http1({ socketPath, method, path, agent: false, headers: { host, ...headers } })
    const [answer] = await once(sent.end(method === 'POST' ? BODY : undefined), 'response')
    const body = session ? sent : answer
    const text = path.includes('/events')
      ? void body.destroy()
      : Buffer.concat(await body.toArray()).toString()
    return { status: answer[':status'] ?? answer.statusCode, text }
  }
}

async function callersOf(app, scheme) {
  const issue = async (where, scope, terms = {}) =>
    (await where.invoke(tokens.createToken, { scope, rate: 100_000, ...terms })).token
  const as = (token, more = {}) => ({ authorization: `Bearer ${token}`, ...more })
  const [{ local, paired, submit }, other] = [loadTokens(app.path('.pinloop')), folder()]
  const revoked = await app.invoke(tokens.createToken, { scope: 'owner' })
  await app.invoke(tokens.revokeToken, revoked)
  const owner = await issue(app, 'owner')
  const lan = { host: `${LAN}:5173` }
  return [
    ['no token', 401, {}],
    ['an unknown token', 401, as('nope')],
    ['an expired token', 401, as(await issue(app, 'owner', { expires: '0s' }))],
    ['a revoked token', 401, as(revoked.token)],
    ['another checkout’s token', 401, as(loadTokens(other.path('.pinloop')).local)],
    ['another project’s token', 401, as(await issue(other, 'owner'))],
    ['an invitation', 'invitation', as(await issue(app, 'invitation'))],
    ['the public', 'submit', as(await issue(app, 'submit'))],
    ['a guest', 'guest', as(submit)],
    ['a reviewer', 'review', as(await issue(app, 'review'))],
    ['an owner token', 'owner', as(owner)],
    ['a local program', 'owner', as(local)],
    ['a local page', 'owner', as(local, { origin: `${scheme}://localhost:5173` })],
    ['another localhost origin', 403, as(local, { origin: `${scheme}://localhost:3000` })],
    ['a foreign Host', 'guest', as(local, { host: 'rebound.test:5173' })],
    ['a forwarded request', 'guest', as(local, { 'x-forwarded-for': LOCAL })],
    ['a LAN peer that claims a local Host', 'guest', as(local), LAN],
    ['a LAN peer with an owner token', 'submit', as(owner, lan), LAN],
    ['a paired LAN peer', 'owner', as(paired, lan), LAN],
  ]
}

function expected(need, held, { origin, authorization = '' }) {
  const isTeams = authorization.includes(' pl_')
  if (need === 'open') return 'in'
  if (need === 'invitation')
    return held === 'invitation' ? 'in' : isTeams && held !== 401 ? 403 : 401
  if (typeof held === 'number') return held
  if (held === 'invitation' || (need === 'page' && !isTeams && !origin)) return 401
  return need === 'page' || RANKS.indexOf(held) >= RANKS.indexOf(need) ? 'in' : 403
}

test.each([
  ['vite6', 'https'],
  ['vite7', 'https'],
  ['vite8', 'https'],
  ['vite6', 'http'],
])(
  'on %s over %s with Vite’s own guards off, each route lets in only whom it should, and .pinloop is not served',
  async (stack, scheme) => {
    takeEnvironmentOf(folder())
    const https = scheme === 'https' ? issueCertificate('localhost') : undefined
    const server = { https, allowedHosts: true, cors: true, fs: { strict: false } }
    const app = fixtureApp({
      stack,
      plugins: 'pinloop()',
      config: `server: ${JSON.stringify(server)}, optimizeDeps: { noDiscovery: true }, resolve: { alias: { '~state': process.cwd() + '/.pin' + 'loop' } }`,
    })
    const steps = [
      ['ip', 'link', 'set', 'lo', 'up'],
      ['ip', 'address', 'add', `${LAN}/32`, 'dev', 'lo'],
    ]
    const vite = nodeInNamespace(app, 'net', steps, [
      join(ROOT, 'test/fixtures/vite-in-network.js'),
      LOCAL,
      LAN,
    ])
    onTestFinished(async () => void (vite.kill('SIGKILL'), await vite))
    await firstOutput(vite)
    const from = Object.fromEntries(
      [LOCAL, LAN].map((it) => [it, clientOf(join(app.base, it), https)]),
    )

    const wrong = []
    for (const [caller, held, headers, peer = LOCAL] of await callersOf(app, scheme)) {
      for (const { need, route } of ROUTES) {
        const [method, path] = route
          .replace(':id', '20260101-000000-abcd')
          .replace(/:\w+|\*/g, '1')
          .split(' ')
        const { status } = await from[peer](method, `/__pinloop/api${path}?timeout=x`, headers)
        const got = [401, 403].includes(status) || status >= 500 ? status : 'in'
        if (got !== expected(need, held, headers)) wrong.push({ caller, route, status })
      }
    }
    expect(wrong).toEqual([])

    const token = app.read('.pinloop/token')
    const folders = [
      '.pinloop',
      '%2epinloop',
      '%252epinloop',
      '.PINLOOP',
      'src/../.pinloop',
      'src/%2e%2e/.pinloop',
      './.pinloop/.',
      '/.pinloop/',
      '.pinloop.',
      'PINLOO~1',
    ]
    const starts = [
      '/',
      '/__pinloop/overlay/../../',
      `/@fs${app.root}/`,
      `/@fs/${app.root}/`,
      `/@id/${app.root}/`,
      `${app.root}/`,
      '/node_modules/../',
    ]
    const ends = ['', '?raw', '?import&raw', '?raw??', '?import&inline', '?.svg?.wasm?init', '.map']
    const paths = [
      ...starts.flatMap((start) =>
        folders.flatMap((name) =>
          ['/', '%2F', '\\'].map((slash) => `${start}${name}${slash}token`),
        ),
      ),
      '/@id/~state/token',
      '/~state/token',
    ]
    const leaks = []
    for (const path of paths.flatMap((it) => ends.map((end) => it + end))) {
      const { text } = await from[LAN]('GET', path)
      if ([token, btoa(token)].some((it) => text.includes(it))) leaks.push(path)
    }
    expect(leaks).toEqual([])
    app.write({ 'open/token': token })
    expect((await from[LAN]('GET', `/@fs${app.root}/open/token?import&raw`)).text).toContain(token)
  },
)
