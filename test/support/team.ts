import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { createHandler } from '../../server/index.ts'
import { startPostgres } from './postgres.ts'
import { folder } from './sandbox.ts'
import { apiAt } from './serve.ts'

/** One Postgres server for the test file. */
export function withPostgres() {
  const postgres = {} as Awaited<ReturnType<typeof startPostgres>>
  beforeAll(async () => void Object.assign(postgres, await startPostgres()))
  afterAll(() => postgres.stop())
  return postgres
}

export const asVisitor = (secret: string, identity = {}) => ({
  'x-pinloop-reporter': secret.padEnd(16, '.'),
  'x-pinloop-identity': encodeURIComponent(JSON.stringify(identity)),
})

export const source = (filePath: string, lineNumber = 3) => ({
  filePath,
  lineNumber,
  columnNumber: 5,
  componentName: 'Pay',
})

/** Builds a visitor's report about a button. */
export function report(note: string, fields = {}, at = source('src/Pay.tsx')) {
  const element = {
    tagName: 'button',
    text: 'Pay',
    html: '<button>Pay</button>',
    selector: `#${at.filePath.replace(/\W/g, '')}`,
  }
  return {
    note,
    clientId: crypto.randomUUID(),
    page: { domain: 'shop.test', path: '/cart' },
    targets: [{ source: at, sourceStack: [at], componentPath: ['Pay'], element }],
    ...fields,
  }
}

/**
 * Runs `createHandler` in this process. The `x-address` header sets the client's address, and `work()`
 * runs background jobs.
 */
export async function hosted(options = {}, home = folder()) {
  const log: string[] = []
  const handler = createHandler({
    directory: home.root,
    database: ':memory:',
    background: false,
    clientAddress: (request) => request.headers.get('x-address') ?? '192.0.2.1',
    log: (line) => log.push(line),
    ...options,
  })
  onTestFinished(handler.close)
  const send = (url, init) => handler(new Request(url, init))
  const as = (token: string, headers = {}) =>
    apiAt('https://feedback.test/__pinloop/', token, headers, send)
  const issue = async (scope, terms = {}) => (await handler.createToken({ scope, ...terms })).token
  const submit = await issue('submit', { rate: 10_000 })
  const visitor = (secret: string, identity = {}) => as(submit, asVisitor(secret, identity))
  return { handler, home, log, as, issue, visitor, submit, owner: as(await issue('owner')) }
}

/**
 * Starts a scripted outside service on loopback. `answer` returns `[status, body, headers]`, or nothing
 * to drop the connection.
 */
export async function service(answer) {
  const requests = []
  const server = createServer((request, response) => {
    void request.toArray().then(async (chunks) => {
      const { method, url, headers } = request
      const bytes = Buffer.concat(chunks)
      const seen = {
        method,
        url,
        headers,
        bytes,
        text: bytes.toString(),
        json: () => JSON.parse(bytes.toString()),
      }
      requests.push(seen)
      const [status, body = '', more = {}] = (await answer(seen)) ?? []
      if (!status) response.destroy()
      else
        response
          .writeHead(status, more)
          .end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body))
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${server.address().port}`, requests }
}
