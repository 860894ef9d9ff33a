import { PinloopError } from '../../model/error.ts'
import { REPORTER_HEADER } from '../../model/credential-keys.ts'
import { LOCAL_HOST } from '../../model/routes.ts'
import type { Scope } from '../../model/access-scope.ts'
import type { LocalTokens } from '../../project/state/local-tokens.ts'
import type { Caller } from './caller.ts'
import { sha256Hex, isSameSecret, keyOfSecret } from './signatures.ts'

/** Facts from the TCP socket, which a client cannot forge with headers. */
export type Connection = { peer: string | undefined; encrypted: boolean }

const LOOPBACK_PEER = /^(::1|(::ffff:)?127(\.\d+){3})$/
const FORWARDING_HEADER =
  /^(forwarded|via|x-forwarded-.*|x-original-.*|x-real-ip|(x-|true-|x-cluster-)?client-ip|cf-connecting-ip)$/

/** HTTP/2 has no `Host` header: there the URL is built from `:authority`. */
function hostOf(request: Request): string {
  return request.headers.get('host') ?? new URL(request.url).host
}

export function isLocal(request: Request, { peer }: Connection): boolean {
  return (
    LOOPBACK_PEER.test(peer ?? '') &&
    LOCAL_HOST.test(hostOf(request)) &&
    ![...request.headers.keys()].some((name) => FORWARDING_HEADER.test(name))
  )
}

export function ownOrigins(request: Request, { encrypted }: Connection): string[] {
  const direct = `${encrypted ? 'https' : 'http'}://${hostOf(request)}`
  const forwarded = (name: string): string | undefined =>
    request.headers.get(`x-forwarded-${name}`)?.split(',')[0]?.trim()
  const scheme = forwarded('proto')
  // A page can forge `X-Forwarded-*` but not `Sec-Fetch-Site`, so the former count only on same-origin requests.
  if (!scheme || request.headers.get('sec-fetch-site') !== 'same-origin') return [direct]
  return [direct, `${scheme}://${forwarded('host') ?? hostOf(request)}`]
}

/** Throws for a request from another web origin. Vite's CORS check is not enough: it allows any localhost origin. */
export function requireOwnOrigin(request: Request, connection: Connection): void {
  const origin = request.headers.get('origin')
  if (origin === null || ownOrigins(request, connection).includes(origin)) return
  throw new PinloopError('forbidden', 'Pinloop answers only pages of its own origin.')
}

export function bearerTokenOf(request: Request): string {
  return /^Bearer +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1] ?? ''
}

export const hasTeamToken = (request: Request): boolean => bearerTokenOf(request).startsWith('pl_')

export function authenticateLocalToken(
  request: Request,
  connection: Connection,
  tokens: LocalTokens,
): Caller {
  const token = bearerTokenOf(request)
  const isLocalToken = isSameSecret(token, tokens.local)
  if (isSameSecret(token, tokens.paired) || (isLocalToken && isLocal(request, connection))) {
    return { scope: 'owner' }
  }
  if (isLocalToken || isSameSecret(token, tokens.submit)) {
    // Guest devices share one token, so each is identified by its own secret, or else by its IP address.
    const secret = request.headers.get(REPORTER_HEADER)
    const reporter = secret ? keyOfSecret(secret) : sha256Hex(`peer ${connection.peer}`)
    return { scope: 'submit', reporter }
  }
  throw new PinloopError(
    'unauthorized',
    'Send a token as "Authorization: Bearer <token>": the one in .pinloop/token, or one from: pinloop token create',
  )
}

/**
 * Chooses the token for one of this server's pages. A request without `Origin` is not from a page, since browsers send
 * that header with every POST.
 */
export function grantSession(
  request: Request,
  connection: Connection,
  tokens: LocalTokens,
): { token: string; scope: Scope } {
  if (!request.headers.has('origin')) {
    throw new PinloopError(
      'unauthorized',
      'Sessions are for pages. A program reads .pinloop/token.',
    )
  }
  if (isSameSecret(bearerTokenOf(request), tokens.paired))
    return { token: tokens.paired, scope: 'owner' }
  if (isLocal(request, connection)) return { token: tokens.local, scope: 'owner' }
  return { token: tokens.submit, scope: 'submit' }
}
