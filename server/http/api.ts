import { Hono, type Context as HonoContext } from 'hono'
import { PinloopError, type ErrorCode } from '../../model/error.ts'
import { needsPageAction } from '../../model/live-review.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import type { Session } from '../../model/access-scope.ts'
import { toJsonFor } from '../../model/team/redact-annotation.ts'
import { audienceOf } from '../access/caller.ts'
import { readLive } from '../operations/live.ts'
import type { Context } from '../operations/operation.ts'
import { readSignedPicture } from '../operations/pictures.ts'
import { acceptInvitation } from '../operations/tokens.ts'
import {
  createAuthenticator,
  WrongOriginError,
  type Authentication,
  type AuthenticatorOptions,
} from '../access/authenticator.ts'
import { RateLimitError } from '../access/rate-limit.ts'
import { answerPreflight, addCorsHeaders } from './cors.ts'
import { streamEvents } from './event-stream.ts'
import { readBody } from './request-body.ts'
import type { Connection } from '../access/local-auth.ts'
import { OPERATIONS, operationsFor } from './routes.ts'

const HTTP_STATUS = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'not-ready': 409,
  'too-large': 413,
  'rate-limited': 429,
  failed: 500,
} as const satisfies Record<ErrorCode, number>

type Env = { Bindings: Connection; Variables: { authentication?: Authentication } }
type Http = HonoContext<Env>

export type Api = (request: Request, connection: Connection) => Promise<Response>

type ApiOptions = AuthenticatorOptions & {
  /** Aborts when the server closes, which ends the open event streams. */
  closing: AbortSignal
  mount?: string
}

async function sendFile(http: Http, file: Blob): Promise<Response> {
  return http.body(await file.arrayBuffer(), 200, {
    'content-type': file.type,
    'x-content-type-options': 'nosniff',
  })
}

/**
 * Builds the response to `POST /session`. `hasPins` tells the page's loader whether to fetch the rest of the overlay.
 * `age` is the time since the page loaded, in milliseconds.
 */
async function sessionOf(
  { project, caller, token }: Authentication,
  age: number,
): Promise<Session & { hasPins: boolean }> {
  const { store, name, hasCheckout, enqueue, layout } = project
  const { scope, isTeam } = caller
  const hasPins =
    !isTeam &&
    (needsPageAction(await readLive(store, caller), age) ||
      (scope === 'owner' && (await store.countAnnotations({ active: true })) > 0))
  const runs = hasCheckout && (layout.hasGit || !isTeam) ? 'checkout' : enqueue ? 'queue' : 'none'
  return {
    token,
    scope,
    hasPins,
    ...(scope !== 'submit' && { project: name, runs, me: caller.person?.key }),
    ...(isTeam && { isTeam }),
  }
}

export function createRoutes({ closing, mount = MOUNT_PATH, ...options }: ApiOptions): Hono<Env> {
  const app = new Hono<Env>().basePath(`${mount}/api`)
  const authenticator = createAuthenticator(options)
  const contextOf = (http: Http): Context => ({
    ...(http.var.authentication as Authentication),
    // Created on demand: few operations need a signal, and each combined signal stays in memory until the server
    // closes.
    get signal() {
      return AbortSignal.any([http.req.raw.signal, closing])
    },
  })

  app.get('/health', (http) => http.json({ ok: true }, 200, { 'access-control-allow-origin': '*' }))
  app.options('*', answerPreflight)
  app.use(async (http, next) => {
    http.header('cache-control', 'no-store')
    await next()
    if (!(http.error instanceof WrongOriginError)) addCorsHeaders(http)
  })
  app.get('/shared/:project/:id/:signature', async (http) =>
    sendFile(http, await readSignedPicture(await options.registry(), http.req.param())),
  )
  app.post('/session', async (http) =>
    http.json(
      await sessionOf(
        await authenticator.startSession(http.req.raw, http.env),
        Number(http.req.query('age') ?? 0),
      ),
    ),
  )
  app.post('/join', async (http) =>
    http.json(
      await acceptInvitation(
        await authenticator.checkInvitation(http.req.raw, http.env),
        await readBody(http.req.raw),
      ),
    ),
  )

  app.use(async (http, next) => {
    http.set('authentication', await authenticator.authenticateRequest(http.req.raw, http.env))
    return next()
  })
  app.get('/openapi.json', async (http) =>
    http.json(
      (await import('./openapi.ts')).buildOpenApi(
        operationsFor(contextOf(http).project),
        `${mount}/api`,
      ),
    ),
  )
  app.get('/events', (http) =>
    streamEvents(http, contextOf(http), () =>
      authenticator.authenticateRequest(http.req.raw, http.env),
    ),
  )

  for (const route of new Set(OPERATIONS.map((it) => it.route))) {
    const [method = '', path = ''] = route.split(' ')
    app.on(method, path, async (http) => {
      const context = contextOf(http)
      const operation = operationsFor(context.project).find((it) => it.route === route)
      if (!operation)
        throw new PinloopError(
          'not-found',
          `This project has no checkout on this server, so there is no ${route}.`,
        )
      const fields = method === 'GET' ? http.req.query() : await readBody(http.req.raw)
      const output = await operation.invoke(context, { ...fields, ...http.req.param() })
      if (output instanceof Blob) return sendFile(http, output)
      return http.body(toJsonFor(audienceOf(context.caller), output), 200, {
        'content-type': 'application/json',
      })
    })
  }

  app.all('*', ({ req }) => {
    throw new PinloopError('not-found', `There is no route ${req.method} ${req.path}.`)
  })
  app.onError((error, http) => {
    const { code = 'failed', reason } = error instanceof PinloopError ? error : {}
    if (error instanceof RateLimitError) http.header('retry-after', String(error.seconds))
    // An internal error's message can reveal paths and host names, so outside development only the owner sees it.
    const isHidden =
      code === 'failed' &&
      options.kind !== 'development' &&
      http.var.authentication?.caller.scope !== 'owner'
    if (isHidden) options.log(`${http.req.method} ${http.req.path} failed: ${error.message}`)
    const message = isHidden ? 'The server has failed. Its log says why.' : error.message
    return http.json({ error: { code, message, reason } }, HTTP_STATUS[code])
  })

  return app
}

export function createApi(options: ApiOptions): Api {
  const app = createRoutes(options)
  return async (request, connection) => app.fetch(request, connection)
}
