import type { Browser, BrowserContext } from 'playwright-core'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { MOUNT_PATH } from '../../model/routes.ts'

const SAFE_METHODS = /^(GET|HEAD|OPTIONS)$/
/** The request types to intercept. Scripts, styles and images are always GETs, and intercepting them slows loads. */
const WATCHED_TYPES = ['Document', 'XHR', 'Fetch', 'Ping', 'Other'] as const

type Rules = Config['proof']['allowRequests']

/**
 * Whether `proof.allowRequests` permits a request. A rule is an optional method and a path with `*` wildcards. The
 * method `WS` means sending WebSocket messages.
 */
function isAllowed(rules: Rules, method: string, url: URL): boolean {
  if (typeof rules === 'boolean') return rules
  return rules.some((rule) => {
    const [, verb = method, glob = ''] = /^(?:([a-z]+) +)?(.*)$/i.exec(rule.trim()) ?? []
    const source = glob.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')
    const matches = (text: string): boolean => new RegExp(`^${source}$`).test(text)
    return verb.toUpperCase() === method && [url.pathname, url.origin + url.pathname].some(matches)
  })
}

/**
 * Blocks requests that could change data, in the whole browser including workers and frames. Also answers Pinloop's own
 * paths with an empty body, so that the page loads without the overlay.
 */
export async function blockUnsafeRequests(
  browser: Browser,
  rules: Rules,
  onBlocked: (request: string) => void,
): Promise<void> {
  const session = await browser.newBrowserCDPSession()
  session.on('Fetch.requestPaused', ({ requestId, request, resourceType }) => {
    const { method, headers } = request
    const address = new URL(request.url)
    let answer: Promise<unknown>
    if (address.pathname.startsWith(`${MOUNT_PATH}/`)) {
      const value = resourceType === 'Document' ? 'text/html' : 'text/javascript'
      const response = { responseCode: 200, responseHeaders: [{ name: 'content-type', value }] }
      answer = session.send('Fetch.fulfillRequest', { requestId, ...response, body: '' })
    } else if (SAFE_METHODS.test(method) || isAllowed(rules, method, address)) {
      // Bypasses the browser's cache, which could hold a response from the other commit under comparison.
      const fresh = Object.entries({ ...headers, 'Cache-Control': 'no-cache' })
      const changes = method === 'GET' && {
        headers: fresh.map(([name, value]) => ({ name, value })),
      }
      answer = session.send('Fetch.continueRequest', { requestId, ...changes })
    } else {
      onBlocked(`${method} ${address.pathname}`)
      answer = session.send('Fetch.failRequest', { requestId, errorReason: 'BlockedByClient' })
    }
    // The reply fails if the page that made the request has closed in the meantime.
    answer.catch(debugError)
  })
  const patterns = [
    ...WATCHED_TYPES.map((resourceType) => ({ resourceType })),
    { urlPattern: `*${MOUNT_PATH}/*` },
  ]
  await session.send('Fetch.enable', { patterns })
}

/**
 * Lets a page receive WebSocket messages, but send only those that the rules allow. Vite's own socket is never
 * connected, because a hot update would change the page while proof inspects it.
 */
export async function blockSocketMessages(
  context: BrowserContext,
  rules: Rules,
  onBlocked: (request: string) => void,
): Promise<void> {
  await context.routeWebSocket(/./, (socket) => {
    if (socket.protocols().some((name) => name.startsWith('vite-'))) return
    const url = new URL(socket.url())
    socket.connectToServer()
    if (!isAllowed(rules, 'WS', url)) socket.onMessage(() => onBlocked(`WS ${url.pathname}`))
  })
}
