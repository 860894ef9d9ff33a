import { Hono, type Context as HonoContext } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { messageOf, PinloopError, type ErrorCode } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'
import { concerns } from '../../model/live.ts'
import { API_PATH } from '../../model/routes.ts'
import { readLive } from '../operations/live.ts'
import { OWNER, type Caller, type Context, type Operation } from '../operations/operation.ts'
import type { Project } from '../project/project.ts'
import type { Tokens } from '../project/tokens.ts'
import { streamEvents } from './event-stream.ts'
import { authenticate, grantSession, requireOwnOrigin, type Connection } from './trust.ts'

const HTTP_STATUS = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'not-ready': 409,
  'too-large': 413,
  failed: 500,
} as const satisfies Record<ErrorCode, number>

type Env = { Bindings: Connection; Variables: { caller: Caller } }

export type Api = (request: Request, connection: Connection) => Promise<Response>

type ApiOptions = {
  operations: Operation[]
  project: () => Promise<Project>
  tokens: () => Tokens
  /** Ends the event streams. */
  closing: AbortSignal
}

async function readBody(http: HonoContext): Promise<object> {
  const text = await http.req.text()
  let body: unknown
  try {
    body = JSON.parse(text || '{}')
  } catch (error) {
    throw new PinloopError('invalid', `The body is not valid JSON: ${messageOf(error)}`)
  }
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) return body
  throw new PinloopError('invalid', 'The body must be a JSON object.')
}

function refuseLargeBody(): never {
  throw new PinloopError('too-large', `A request may have at most ${LIMITS.requestBytes} bytes.`)
}

export function createApi({ operations, project, tokens, closing }: ApiOptions): Api {
  const app = new Hono<Env>().basePath(API_PATH)
  const contextOf = async (http: HonoContext<Env>): Promise<Context> => ({
    project: await project(),
    caller: http.var.caller,
    signal: AbortSignal.any([http.req.raw.signal, closing]),
  })

  /** Tells the loader whether to fetch the rest of the overlay. `age` is the page's, in milliseconds. */
  async function hasPins(http: HonoContext): Promise<boolean> {
    const { store } = await project()
    if (concerns(await readLive(store, OWNER), Number(http.req.query('age') ?? 0))) return true
    return (await store.countAnnotations({ active: true })) > 0
  }

  app.get('/health', (http) => http.json({ ok: true }))

  app.use((http, next) => {
    http.header('cache-control', 'no-store')
    requireOwnOrigin(http.req.raw, http.env)
    return next()
  })
  app.post('/session', async (http) => {
    const session = grantSession(http.req.raw, http.env, tokens())
    return http.json({ ...session, hasPins: session.scope === 'owner' && (await hasPins(http)) })
  })

  app.use((http, next) => {
    http.set('caller', authenticate(http.req.raw, http.env, tokens()))
    return next()
  })
  app.use(bodyLimit({ maxSize: LIMITS.requestBytes, onError: refuseLargeBody }))
  app.get('/openapi.json', async (http) =>
    http.json((await import('./openapi.ts')).openApiOf(operations)),
  )
  app.get('/events', async (http) => streamEvents(http, await contextOf(http), closing))

  for (const { route, invoke } of operations) {
    const [method = '', path = ''] = route.split(' ')
    app.on(method, path, async (http) => {
      const fields = method === 'GET' ? http.req.query() : await readBody(http)
      const output = await invoke(await contextOf(http), { ...fields, ...http.req.param() })
      if (!(output instanceof Blob)) return http.json(output)
      return http.body(await output.arrayBuffer(), 200, {
        'content-type': output.type,
        'x-content-type-options': 'nosniff',
      })
    })
  }

  app.all('*', ({ req }) => {
    throw new PinloopError('not-found', `There is no route ${req.method} ${req.path}.`)
  })
  app.onError((error, http) => {
    const code = error instanceof PinloopError ? error.code : 'failed'
    return http.json({ error: { code, message: error.message } }, HTTP_STATUS[code])
  })

  return async (request, connection) => app.fetch(request, connection)
}
