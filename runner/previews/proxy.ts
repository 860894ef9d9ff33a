import * as http from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import type { Socket } from 'node:net'
import { createSecureContext } from 'node:tls'
import { createProxyServer } from 'httpxy'
import { debugError } from '../../model/debug.ts'
import { hash } from '../../model/hash.ts'
import { LOCAL_HOST } from '../../model/routes.ts'
import { getOrOpen } from '../../project/system/lazy.ts'
import { listenOnFreePort, LOOPBACK } from './ports.ts'

const DEFAULT_PORTS = { http: 7466, https: 7496 }
/** The range for each service's own proxy port. It lies below the ephemeral ports that operating systems assign. */
const OWN_PORTS = { first: 21_000, count: 9000 }

export type ProxyRoute = {
  hostname: string
  /** Returns the address on which the service listens, or undefined while the service is not running. */
  target: () => { host: string; port: number } | undefined
  /** Called when a request or WebSocket opens. Returns a function to call when it closes. */
  onUse: () => () => void
}

export type ProxyEndpoint = { namedUrl: string; loopbackUrl: string; close: () => void }
type ListenOptions = { https: boolean; port: number | undefined }

export type PreviewProxy = {
  open: (route: ProxyRoute, options: ListenOptions) => Promise<ProxyEndpoint>
  has: (hostname: string) => boolean
}

const forwarder = createProxyServer({})

/**
 * Returns the upstream URL for a preview request, or an error message. No `X-Forwarded-*` header is added, because the
 * proxy listens only on loopback and so every client is local.
 */
function resolveUpstream(
  request: http.IncomingMessage,
  route: ProxyRoute | undefined,
): { target: string; route: ProxyRoute } | string {
  const { host = '', origin } = request.headers
  if (!route || !LOCAL_HOST.test(host))
    return 'No preview has this address. Start one with: pinloop preview <run>'
  const target = route.target()
  if (!target) return 'This service is not running. See why with: pinloop logs'
  // The service behind the proxy uses plain HTTP, so its same-origin checks expect an `http://` origin.
  if (origin === `https://${host}` && 'encrypted' in request.socket)
    request.headers.origin = `http://${host}`
  const address = target.host.includes(':') ? `[${target.host}]` : target.host
  return { route, target: `http://${address}:${target.port}` }
}

/** Answers with a plain-text error, or cuts the connection if the response has already begun. */
export function sendError(response: http.ServerResponse, status: number, text: string): void {
  if (response.headersSent) response.destroy()
  else response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(text)
}

/** Returns an error handler that closes a WebSocket's connection, since an upgrade has no response to fail with. */
export const destroyOnError =
  (socket: Socket) =>
  (error: unknown): void => {
    debugError(error)
    socket.destroy()
  }

async function createServer(
  https: boolean,
  routeOf: (hostname: string) => ProxyRoute | undefined,
): Promise<http.Server> {
  const routeFor = ({ headers }: http.IncomingMessage): ProxyRoute | undefined =>
    routeOf((headers.host ?? '').replace(/:\d+$/, '').toLowerCase())
  let server = http.createServer()
  if (https) {
    const { issueCertificate } = await import('./certificates.ts')
    const contexts = new Map<string, ReturnType<typeof createSecureContext>>()
    server = createSecureServer({
      ...issueCertificate('localhost'),
      SNICallback(name, done) {
        if (routeOf(name)?.hostname === name && !contexts.has(name))
          contexts.set(name, createSecureContext(issueCertificate(name)))
        done(null, contexts.get(name))
      },
    })
  }
  server.on('request', (request, response) => {
    const upstream = resolveUpstream(request, routeFor(request))
    if (typeof upstream === 'string') return sendError(response, 502, upstream)
    response.once('close', upstream.route.onUse())
    forwarder.web(request, response, { target: upstream.target }).catch((error: unknown) => {
      debugError(error)
      sendError(response, 502, 'The service did not answer.')
    })
  })
  server.on('upgrade', (request, socket: Socket, head) => {
    const upstream = resolveUpstream(request, routeFor(request))
    socket.on('error', destroyOnError(socket))
    if (typeof upstream === 'string') return void socket.destroy()
    socket.once('close', upstream.route.onUse())
    forwarder.ws(request, socket, { target: upstream.target }, head).catch(destroyOnError(socket))
  })
  return server
}

/** Creates the preview proxy. Each service gets a host name on a shared port, and its own port on 127.0.0.1. */
export function createProxy(): PreviewProxy {
  const routes = new Map<string, ProxyRoute>()
  const shared = new Map<string, Promise<number>>()

  const sharedPort = (https: boolean, port: number): Promise<number> =>
    getOrOpen(shared, `${https} ${port}`, async () =>
      listenOnFreePort(await createServer(https, (name) => routes.get(name)), port),
    )

  return {
    has: (hostname) => routes.has(hostname),
    async open(route, { https, port }) {
      const { hostname } = route
      routes.set(hostname, route)
      const own = await createServer(https, () => route)
      const wanted = OWN_PORTS.first + (hash(hostname) % OWN_PORTS.count)
      const ownPort = await listenOnFreePort(own, wanted)
      const scheme = https ? 'https' : 'http'
      const namedPort = await sharedPort(https, port ?? DEFAULT_PORTS[scheme])
      return {
        namedUrl: new URL(`${scheme}://${hostname}:${namedPort}`).origin,
        loopbackUrl: `${scheme}://${LOOPBACK}:${ownPort}`,
        close() {
          routes.delete(hostname)
          own.close().closeAllConnections()
        },
      }
    },
  }
}
