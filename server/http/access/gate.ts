import { randomUUID } from 'node:crypto'
import * as z from 'zod'
import { PinloopError } from '../../../model/error.ts'
import { identityOfUser } from '../../../model/team/reporter.ts'
import { DEFAULT_RATES, projectNameSchema, projectOfToken } from '../../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../../model/vocabulary.ts'
import { describeProblem } from '../../../model/validate.ts'
import { OWNER, type Caller, type Person } from '../../operations/operation.ts'
import type { Project } from '../../project/project.ts'
import type { Tokens } from '../../project/tokens.ts'
import type { Host } from '../../team/host.ts'
import { isSameSecret } from '../../team/signatures.ts'
import {
  authenticate,
  bearerOf,
  grantSession,
  isLocal,
  ownOrigins,
  requireOwnOrigin,
  type Connection,
} from '../trust.ts'
import { addressOf } from './addresses.ts'
import { callerOf, reviewerOf, visitorOf, vouchedPerson } from './people.ts'
import {
  allowsOrigin,
  createTokenWatch,
  findToken,
  type Held,
  type Provenance,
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

export type GateOptions = {
  host: () => Promise<Host>
  /**
   * Decides which pages get a token without signing in: all pages of a dev server, local pages of `pinloop serve` until
   * the first team token is created, and none with `createHandler`.
   */
  kind: 'development' | 'serve' | 'handler'
  /** Returns the checkout's own tokens, which are derived from `.pinloop/token`. */
  tokens?: () => Tokens
  authorize?: Authorize | undefined
  log: (line: string) => void
}

export type Admission = { project: Project; caller: Caller; token: string }

type Check<Value> = (request: Request, connection: Connection) => Promise<Value>

export type Gate = {
  admit: Check<Admission>
  /** Authenticates a page that starts a session. The page may have no token yet, and is then issued one. */
  session: Check<Admission>
  invitation: Check<Held>
}

export class WrongOriginError extends PinloopError {
  constructor(origin: string | null) {
    super(
      'forbidden',
      origin
        ? `This token may not be used from ${origin}.`
        : 'This token is for pages, and the request has no Origin.',
    )
  }
}

/** Stands in for a token when the `authorize` hook admits a visitor, so that the default rate limit applies. */
const GRANTED = { id: '', label: '', ranges: [], rate: DEFAULT_RATES.submit }

const isChange = ({ method, url }: Request): boolean =>
  method !== 'GET' && !new URL(url).pathname.endsWith('/api/session')

function provenanceOf(request: Request, connection: Connection, { settings }: Host): Provenance {
  const { headers } = request
  // Browsers omit `Origin` from a same-origin GET, so `Referer` is the fallback.
  const origin =
    headers.get('origin') ?? /^https?:\/\/[^/]+/.exec(headers.get('referer') ?? '')?.[0] ?? null
  const own = [...ownOrigins(request, connection), settings.url && new URL(settings.url).origin]
  return {
    origin,
    isOwn: own.includes(origin ?? 'none') || headers.get('sec-fetch-site') === 'same-origin',
    address: addressOf(request, connection.peer, settings.trustProxy),
  }
}

/**
 * Whether the server has one local user: a checkout, one project, no tokens, and no public URL or proxy. Only then are
 * local requests trusted, because behind a proxy every request can look local.
 */
export async function isSolo({ open, list, settings }: Host): Promise<boolean> {
  const { hasCheckout, store } = await open(DEFAULT_PROJECT)
  const isPublic = Boolean(settings.url ?? settings.trustProxy)
  return (
    hasCheckout &&
    !isPublic &&
    (await list()).length === 1 &&
    (await store.listTokens()).length === 0
  )
}

export function createGate({ host, kind, tokens, authorize, log }: GateOptions): Gate {
  const watch = createTokenWatch(log)
  /** The owner token for local pages of a single-user server. It is never stored, so a restart revokes it. */
  const soloToken = randomUUID()
  const home = async (): Promise<Project> => (await host()).open(DEFAULT_PROJECT)

  async function held(request: Request, connection: Connection): Promise<Held> {
    const found = await findToken(await host(), bearerOf(request))
    const from = provenanceOf(request, connection, await host())
    if (!allowsOrigin(found.token, from)) throw new WrongOriginError(from.origin)
    await watch(found, from, isChange(request))
    return found
  }

  async function byToken(request: Request, connection: Connection): Promise<Admission> {
    const { project, token } = await held(request, connection)
    if (token.scope === 'invitation')
      throw new PinloopError('unauthorized', 'This is an invitation. Open its link to join.')
    const isDemoted =
      token.scope === 'owner' && kind === 'development' && !isLocal(request, connection)
    const scope = isDemoted ? 'submit' : token.scope
    const person = (): Person =>
      scope === 'review' ? reviewerOf(token) : visitorOf(request, project)
    return { project, caller: callerOf(scope, person), token: bearerOf(request) }
  }

  async function byHook(request: Request, connection: Connection): Promise<Admission | undefined> {
    const answer = await authorize?.(request)
    if (answer === false) throw new PinloopError('forbidden', 'The app has refused this request.')
    if (!answer) return undefined
    const { data: grant, error } = grantSchema.safeParse(answer)
    if (!grant)
      throw new PinloopError('failed', `"authorize" gave no grant (${describeProblem(error)}).`)
    // The `authorize` hook may rely on cookies, so a request from another site could be forged (CSRF).
    const from = provenanceOf(request, connection, await host())
    if (from.origin !== null && !from.isOwn) {
      if (projectOfToken(bearerOf(request))) return undefined
      throw new WrongOriginError(from.origin)
    }
    const project = await (await host()).open(grant.project)
    if (grant.scope === 'submit') await watch({ project, token: GRANTED }, from, isChange(request))
    const person = (): Person =>
      grant.reporter ? vouchedPerson(grant.reporter) : visitorOf(request, project)
    return { project, caller: callerOf(grant.scope, person), token: bearerOf(request) }
  }

  const isFree = async (request: Request, connection: Connection): Promise<boolean> =>
    kind === 'serve' && isLocal(request, connection) && isSolo(await host())

  const admit: Check<Admission> = async (request, connection) => {
    const token = bearerOf(request)
    const granted = await byHook(request, connection)
    if (granted) return granted
    if (token.startsWith('pl_')) return byToken(request, connection)
    if (kind === 'development') requireOwnOrigin(request, connection)
    const isSoloToken = isSameSecret(token, soloToken) && (await isFree(request, connection))
    if (!tokens)
      throw new PinloopError(
        'unauthorized',
        'Send a token as "Authorization: Bearer <token>". Make one with: pinloop token create',
      )
    const caller = isSoloToken ? OWNER : authenticate(request, connection, tokens())
    requireOwnOrigin(request, connection)
    return { project: await home(), caller, token }
  }

  return {
    admit,
    async session(request, connection) {
      const given = bearerOf(request)
      if (given.startsWith('pl_') || !tokens) return admit(request, connection)
      requireOwnOrigin(request, connection)
      if (kind === 'development') {
        const { token, scope } = grantSession(request, connection, tokens())
        return { project: await home(), caller: { scope }, token }
      }
      const isOwnPage = request.headers.has('origin') && (await isFree(request, connection))
      return isOwnPage
        ? { project: await home(), caller: OWNER, token: soloToken }
        : admit(request, connection)
    },
    async invitation(request, connection) {
      const found = await held(request, connection)
      if (found.token.scope === 'invitation') return found
      throw new PinloopError('forbidden', 'This is no invitation.')
    },
  }
}
