import type { Browser, BrowserContext } from 'playwright-core'
import type { Config } from '../../model/config.ts'
import { MOUNT_PATH } from '../../model/routes.ts'

const SAFE_METHODS = /^(GET|HEAD|OPTIONS)$/
/** Scripts, styles and pictures can only be fetched, and looking at each would slow every load. */
const WATCHED_TYPES = ['Document', 'XHR', 'Fetch', 'Ping', 'Other'] as const

type Rules = Config['proof']['allowRequests']

/** A rule is a method and a path, in which `*` stands for anything. `WS` is the method of a socket's messages. */
function isAllowed(rules: Rules, method: string, url: URL): boolean {
  if (typeof rules === 'boolean') return rules
  return rules.some((rule) => {
    const [, verb = method, glob = ''] = /^(?:([a-z]+) +)?(.*)$/i.exec(rule.trim()) ?? []
    const pattern = new RegExp(
      `^${glob.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`,
    )
    return (
      verb.toUpperCase() === method &&
      [url.pathname, url.origin + url.pathname].some((it) => pattern.test(it))
    )
  })
}

/**
 * Keeps the whole browser, its workers and frames too, from sending what could change data. Pinloop's
 * own paths are empty, so that a page has no overlay.
 */
export async function guardRequests(
  browser: Browser,
  rules: Rules,
  onBlocked: (request: string) => void,
): Promise<void> {
  const session = await browser.newBrowserCDPSession()
  session.on(
    'Fetch.requestPaused',
    ({ requestId, request: { method, url, headers }, resourceType }) => {
      const address = new URL(url)
      let answer: Promise<unknown>
      if (address.pathname.startsWith(`${MOUNT_PATH}/`)) {
        const value = resourceType === 'Document' ? 'text/html' : 'text/javascript'
        answer = session.send('Fetch.fulfillRequest', {
          requestId,
          responseCode: 200,
          responseHeaders: [{ name: 'content-type', value }],
          body: '',
        })
      } else if (SAFE_METHODS.test(method) || isAllowed(rules, method, address)) {
        // An answer that the browser has kept would be the other commit's.
        const fresh = Object.entries({ ...headers, 'Cache-Control': 'no-cache' }).map(
          ([name, value]) => ({ name, value }),
        )
        answer = session.send('Fetch.continueRequest', {
          requestId,
          ...(method === 'GET' && { headers: fresh }),
        })
      } else {
        onBlocked(`${method} ${address.pathname}`)
        answer = session.send('Fetch.failRequest', { requestId, errorReason: 'BlockedByClient' })
      }
      // Its page may have gone meanwhile.
      answer.catch(() => undefined)
    },
  )
  const patterns = [
    ...WATCHED_TYPES.map((resourceType) => ({ resourceType })),
    { urlPattern: `*${MOUNT_PATH}/*` },
  ]
  await session.send('Fetch.enable', { patterns })
}

/** A socket may listen, and not speak. Vite's own would bring hot updates into the middle of a look. */
export async function guardSockets(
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
