import { randomUUID } from 'node:crypto'
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { identityOfUser } from '../../model/annotations/reporter.ts'
import { DEFAULT_RATES, projectNameSchema, projectOfToken } from '../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { describeProblem } from '../../model/validate.ts'
import type { Project } from '../../project/project.ts'
import type { LocalTokens } from '../../project/state/local-tokens.ts'
import type { ProjectRegistry } from '../projects/project-registry.ts'
import { OWNER, type Caller, type Person } from './caller.ts'
import { isSameSecret } from './signatures.ts'
import {
  authenticateLocalToken,
  bearerTokenOf,
  grantSession,
  hasTeamToken,
  isLocal,
  ownOrigins,
  requireOwnOrigin,
  type Connection,
} from './local-auth.ts'
import { clientAddressOf } from './ip-addresses.ts'
import { callerOf, reviewerOf, visitorOf, verifiedPerson } from './identity.ts'
import {
  allowsOrigin,
  createTokenGuard,
  findToken,
  type ProjectToken,
  type RequestSource,
} from './team-tokens.ts'

const grantSchema = z.strictObject({
  scope: z.enum(['submit', 'review', 'owner']),
  project: projectNameSchema.default(DEFAULT_PROJECT),
  reporter: z
    .object({
      id: z.union([z.string().min(1), z.number()]),
      name: z.string().nullish(),
      email: z.string().nullish(),
    })
    .transform(identityOfUser)
    .optional(),
})

export type Grant = z.input<typeof grantSchema>

/** The app's authorization hook. Returns a grant to allow a request, false to refuse it, or null to use its token. */
export type Authorize = (
  request: Request,
) => Grant | false | null | undefined | Promise<Grant | false | null | undefined>

export type AuthenticatorOptions = {
  registry: () => Promise<ProjectRegistry>
  /**
   * Decides which pages get a token without signing in: all pages of a dev server, local pages of `pinloop serve` until
   * the first team token is created, and none with `createHandler`.
   */
  kind: 'development' | 'serve' | 'handler'
  /** Returns the checkout's own tokens, which are derived from `.pinloop/token`. */
  tokens?: () => LocalTokens
  authorize?: Authorize | undefined
  log: (line: string) => void
}

export type Authentication = { project: Project; caller: Caller; token: string }

type Check<Value> = (request: Request, connection: Connection) => Promise<Value>

type Authenticator = {
  authenticateRequest: Check<Authentication>
  /** Authenticates a page's first request, `POST /session`. A page that has no token yet may be issued one. */
  startSession: Check<Authentication>
  checkInvitation: Check<ProjectToken>
}

export class WrongOriginError extends PinloopError {
  constructor(origin: string | null) {
    const noOrigin = 'This token is for pages, and the request has no Origin.'
    super('forbidden', origin ? `This token may not be used from ${origin}.` : noOrigin)
  }
}

/** Stands in for a token when the `authorize` hook admits a visitor, so that the default rate limit applies. */
const HOOK_TOKEN = { id: '', label: '', ranges: [], rate: DEFAULT_RATES.submit }

const isWrite = ({ method, url }: Request): boolean =>
  method !== 'GET' && !new URL(url).pathname.endsWith('/api/session')

function requestSourceOf(
  request: Request,
  connection: Connection,
  { settings }: ProjectRegistry,
): RequestSource {
  const { headers } = request
  // Browsers omit `Origin` from a same-origin GET, so `Referer` is the fallback.
  const origin =
    headers.get('origin') ?? /^https?:\/\/[^/]+/.exec(headers.get('referer') ?? '')?.[0] ?? null
  const own = [...ownOrigins(request, connection), settings.url && new URL(settings.url).origin]
  return {
    origin,
    isOwn: own.includes(origin ?? 'none') || headers.get('sec-fetch-site') === 'same-origin',
    address: clientAddressOf(request, connection.peer, settings.trustProxy),
  }
}

/**
 * Whether the server has one local user: a checkout, one project, no tokens, and no public URL or proxy. Only then are
 * local requests trusted, because behind a proxy every request can look local.
 */
export async function isSingleUser({ open, list, settings }: ProjectRegistry): Promise<boolean> {
  const { hasCheckout, store } = await open(DEFAULT_PROJECT)
  const isPublic = Boolean(settings.url ?? settings.trustProxy)
  if (!hasCheckout || isPublic) return false
  return (await list()).length === 1 && (await store.listTokens()).length === 0
}

export function createAuthenticator(options: AuthenticatorOptions): Authenticator {
  const { registry, kind, tokens, authorize, log } = options
  const enforceLimits = createTokenGuard(log)
  /** The owner token for local pages of a single-user server. It is never stored, so a restart revokes it. */
  const singleUserToken = randomUUID()
  const defaultProject = async (): Promise<Project> => (await registry()).open(DEFAULT_PROJECT)

  const checkTeamToken: Check<ProjectToken> = async (request, connection) => {
    const found = await findToken(await registry(), bearerTokenOf(request))
    const from = requestSourceOf(request, connection, await registry())
    if (!allowsOrigin(found.token, from)) throw new WrongOriginError(from.origin)
    await enforceLimits(found, from, isWrite(request))
    return found
  }

  const byToken: Check<Authentication> = async (request, connection) => {
    const { project, token } = await checkTeamToken(request, connection)
    if (token.scope === 'invitation')
      throw new PinloopError('unauthorized', 'This is an invitation. Open its link to join.')
    const isDemoted =
      token.scope === 'owner' && kind === 'development' && !isLocal(request, connection)
    const scope = isDemoted ? 'submit' : token.scope
    const person = (): Person =>
      scope === 'review' ? reviewerOf(token) : visitorOf(request, project)
    return { project, caller: callerOf(scope, person), token: bearerTokenOf(request) }
  }

  const byHook: Check<Authentication | undefined> = async (request, connection) => {
    const answer = await authorize?.(request)
    if (answer === false) throw new PinloopError('forbidden', 'The app has refused this request.')
    if (!answer) return undefined
    const { data: grant, error } = grantSchema.safeParse(answer)
    if (!grant)
      throw new PinloopError('failed', `"authorize" gave no grant (${describeProblem(error)}).`)
    // The `authorize` hook may rely on cookies, so a request from another site could be forged (CSRF).
    const from = requestSourceOf(request, connection, await registry())
    if (from.origin !== null && !from.isOwn) {
      if (projectOfToken(bearerTokenOf(request))) return undefined
      throw new WrongOriginError(from.origin)
    }
    const project = await (await registry()).open(grant.project)
    if (grant.scope === 'submit')
      await enforceLimits({ project, token: HOOK_TOKEN }, from, isWrite(request))
    const person = (): Person =>
      grant.reporter ? verifiedPerson(grant.reporter) : visitorOf(request, project)
    return { project, caller: callerOf(grant.scope, person), token: bearerTokenOf(request) }
  }

  const isTrustedLocal = async (request: Request, connection: Connection): Promise<boolean> =>
    kind === 'serve' && isLocal(request, connection) && isSingleUser(await registry())

  const authenticateRequest: Check<Authentication> = async (request, connection) => {
    const token = bearerTokenOf(request)
    const granted = await byHook(request, connection)
    if (granted) return granted
    if (hasTeamToken(request)) return byToken(request, connection)
    if (kind === 'development') requireOwnOrigin(request, connection)
    const isSingleUserToken =
      isSameSecret(token, singleUserToken) && (await isTrustedLocal(request, connection))
    if (!tokens)
      throw new PinloopError(
        'unauthorized',
        'Send a token as "Authorization: Bearer <token>". Make one with: pinloop token create',
      )
    const caller = isSingleUserToken ? OWNER : authenticateLocalToken(request, connection, tokens())
    requireOwnOrigin(request, connection)
    return { project: await defaultProject(), caller, token }
  }

  return {
    authenticateRequest,
    async startSession(request, connection) {
      if (hasTeamToken(request) || !tokens) return authenticateRequest(request, connection)
      requireOwnOrigin(request, connection)
      if (kind === 'development') {
        const { token, scope } = grantSession(request, connection, tokens())
        return { project: await defaultProject(), caller: { scope }, token }
      }
      const isOwnPage = request.headers.has('origin') && (await isTrustedLocal(request, connection))
      return isOwnPage
        ? { project: await defaultProject(), caller: OWNER, token: singleUserToken }
        : authenticateRequest(request, connection)
    },
    async checkInvitation(request, connection) {
      const found = await checkTeamToken(request, connection)
      if (found.token.scope === 'invitation') return found
      throw new PinloopError('forbidden', 'This is no invitation.')
    },
  }
}
