/** A proxy that lets phones on the local network reach a dev server on loopback, once they have scanned a QR code. */
import { randomBytes } from 'node:crypto'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import type { Socket } from 'node:net'
import { createProxyServer } from 'httpxy'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import { listenOnFreePort } from '../../runner/previews/ports.ts'
import { destroyOnError, sendError } from '../../runner/previews/proxy.ts'

const PORTS = { http: 7467, https: 7497 }
const JOIN_PATH = `${MOUNT_PATH}/phone/`
const AUTHORITY_PATH = `${MOUNT_PATH}/phone-authority.crt`
const CODE_MS = 5 * 60_000
const SESSION_MS = 12 * 3_600_000
const COOKIE = /(?:^|;\s*)pinloop-phone-\d+=([\w-]+)/g

const NOT_PAIRED =
  'This phone is not paired, or its code has expired. Scan a new one, from the toolbar or from: pinloop phone'

export type PhoneAccess = { scope: 'submit' | 'owner'; path: string }
export type Invitation = { url: string; expiresAt: string; authority: string | null }
export type PhoneProxy = { invite: (access: PhoneAccess) => Invitation; close: () => void }

/** Creates a map from random tokens to a phone's access rights. Each token expires after `ms` milliseconds. */
function createExpiringTokens(ms: number) {
  const entries = new Map<string, PhoneAccess & { until: number }>()
  return {
    add(access: PhoneAccess): string {
      const secret = randomBytes(16).toString('base64url')
      entries.set(secret, { ...access, until: Date.now() + ms })
      return secret
    },
    get(secret: string): PhoneAccess | undefined {
      const entry = entries.get(secret)
      return entry && entry.until > Date.now() ? entry : undefined
    },
  }
}

export async function startPhoneProxy(
  target: string,
  address: string,
  https: boolean,
): Promise<PhoneProxy> {
  const certificates = https ? await import('../../runner/previews/certificates.ts') : undefined
  const server = certificates
    ? createSecureServer(certificates.issueCertificate('localhost', address))
    : createServer()
  const scheme = https ? 'https' : 'http'
  const port = await listenOnFreePort(server, PORTS[scheme], address).catch((error: unknown) => {
    throw new PinloopError(
      'not-ready',
      `Cannot listen on ${address} (${messageOf(error)}). Choose one of this machine's with --address.`,
    )
  })
  const origin = `${scheme}://${address}:${port}`
  const [codes, sessions] = [createExpiringTokens(CODE_MS), createExpiringTokens(SESSION_MS)]
  // The dev server's certificate is not verified: it may be self-signed, and the server is on this machine.
  const forwarder = createProxyServer({ target, secure: false })
  const sockets = new Set<Socket>()

  /**
   * Checks a phone's session cookie, and rewrites the request's headers for the dev server. An owner's phone appears
   * local and any other phone appears forwarded, so no phone needs a token that would outlive the proxy.
   */
  function authorizeRequest({ headers, socket }: IncomingMessage): boolean {
    const access = [...(headers.cookie ?? '').matchAll(COOKIE)]
      .map(([, it = '']) => sessions.get(it))
      .find(Boolean)
    if (!access || (headers.origin && headers.origin !== origin)) return false
    headers.cookie = headers.cookie?.replace(COOKIE, '').replace(/^;\s*/, '')
    headers.host = new URL(target).host
    if (headers.origin) headers.origin = target
    if (access.scope !== 'owner') headers['x-forwarded-for'] = socket.remoteAddress ?? 'phone'
    return true
  }

  const track = (socket: Socket): void =>
    void sockets.add(socket.once('close', () => sockets.delete(socket)))
  forwarder.on('open', track)
  server.on('connection', track)
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    const { url = '' } = request
    const access = url.startsWith(JOIN_PATH) && codes.get(url.slice(JOIN_PATH.length))
    if (access) {
      const cookie = `pinloop-phone-${port}=${sessions.add(access)}; Path=/; HttpOnly; SameSite=Lax; Max-Age=${SESSION_MS / 1000}`
      const location = new URL(origin + access.path).href
      response.writeHead(302, { 'set-cookie': cookie, 'cache-control': 'no-store', location }).end()
    } else if (certificates && url === AUTHORITY_PATH) {
      response
        .writeHead(200, { 'content-type': 'application/x-x509-ca-cert' })
        .end(certificates.loadAuthority('phones').cert)
    } else if (access === undefined || !authorizeRequest(request)) {
      sendError(response, 401, NOT_PAIRED)
    } else {
      forwarder.web(request, response).catch((error: unknown) => {
        debugError(error)
        sendError(response, 502, 'The dev server does not answer.')
      })
    }
  })
  server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    socket.on('error', destroyOnError(socket))
    if (authorizeRequest(request))
      forwarder.ws(request, socket, {}, head).catch(destroyOnError(socket))
    else socket.destroy()
  })

  return {
    invite: (access) => ({
      url: origin + JOIN_PATH + codes.add(access),
      expiresAt: new Date(Date.now() + CODE_MS).toISOString(),
      authority: https ? origin + AUTHORITY_PATH : null,
    }),
    close() {
      server.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}
