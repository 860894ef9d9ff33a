import type { BrowserContext, Page, Request } from 'playwright-core'
import type { Config } from '../../model/config.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import { shorten } from '../../model/text.ts'

const MESSAGE_LENGTH = 1000
const SAFE_METHODS = /^(GET|HEAD|OPTIONS)$/

export type Traffic = {
  blocked: string[]
  thrown: string[]
  logged: string[]
  /** Since the last request ended, or 0 while one is under way. */
  quietFor: () => number
  /** Vite has bundled its packages anew, and would have told the page to reload. */
  isOutdated: () => boolean
}

/** A rule is a method and a path, in which `*` stands for anything. `WS` is the method of a socket's messages. */
function isAllowed(rules: Config['proof']['allowRequests'], method: string, url: URL): boolean {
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

/** Keeps a page from changing data, and from hearing of the overlay or of hot updates. */
async function guard(
  context: BrowserContext,
  rules: Config['proof']['allowRequests'],
  blocked: string[],
): Promise<void> {
  await context.route('**', (route) => {
    const [method, url] = [route.request().method(), new URL(route.request().url())]
    if (url.pathname.startsWith(`${MOUNT_PATH}/`))
      return route.fulfill({ contentType: 'text/javascript', body: '' })
    if (SAFE_METHODS.test(method) || isAllowed(rules, method, url)) return route.continue()
    blocked.push(`${method} ${url.pathname}`)
    return route.abort('blockedbyclient')
  })
  await context.routeWebSocket(/./, (socket) => {
    if (socket.protocols().some((name) => name.startsWith('vite-'))) return
    const url = new URL(socket.url())
    socket.connectToServer()
    if (!isAllowed(rules, 'WS', url)) socket.onMessage(() => blocked.push(`WS ${url.pathname}`))
  })
}

function listenForErrors(page: Page, { thrown, logged }: Pick<Traffic, 'thrown' | 'logged'>): void {
  const tidy = (text: string): string =>
    shorten(
      text
        .replace(/https?:\/\/[^/\s]+\/|\?[tv]=\w+/g, '')
        .split('\n')
        .slice(0, 4)
        .join('\n'),
      MESSAGE_LENGTH,
    )
  page.on('pageerror', (error) => thrown.push(tidy(error.stack || String(error))))
  page.on('console', (message) => {
    const text = message.text()
    if (message.type() !== 'error' || text.includes('ERR_BLOCKED_BY_CLIENT')) return
    // React logs the error that a boundary has caught, with its stack.
    const caught = /^.*?\b(\w*Error: .*\n\s+at [^]*)/s.exec(text)?.[1]
    if (caught) thrown.push(tidy(caught))
    else
      logged.push(
        tidy(text.startsWith('Failed to load') ? `${text} ${message.location().url}` : text),
      )
  })
  page.on('response', (response) => {
    if (response.request().resourceType() === 'script' && response.status() === 500)
      thrown.push(tidy(`Error: ${response.url()} does not compile.`))
  })
}

export async function watchTraffic(
  page: Page,
  rules: Config['proof']['allowRequests'],
): Promise<Traffic> {
  const seen = { blocked: [], thrown: [], logged: [] }
  const pending = new Set<Request>()
  let [endedAt, isOutdated] = [Date.now(), false]
  const end = (request: Request): void => {
    if (pending.delete(request)) endedAt = Date.now()
  }
  await guard(page.context(), rules, seen.blocked)
  listenForErrors(page, seen)
  page.on(
    'request',
    (request) => /^(eventsource|media)$/.test(request.resourceType()) || pending.add(request),
  )
  page.on('requestfinished', end).on('requestfailed', end)
  page.on('response', (response) => {
    isOutdated ||= response.status() === 504
    if (response.headers()['content-type']?.includes('event-stream')) end(response.request())
  })
  return {
    ...seen,
    quietFor: () => (pending.size > 0 ? 0 : Date.now() - endedAt),
    isOutdated: () => isOutdated,
  }
}
