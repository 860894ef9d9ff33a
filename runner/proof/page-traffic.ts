import type { Page, Request } from 'playwright-core'
import { shorten } from '../../model/text.ts'

const MESSAGE_LENGTH = 1000

/** The requests and errors of one page load. */
export class Traffic {
  readonly blocked: string[] = []
  readonly thrown: string[] = []
  readonly logged: string[] = []
  readonly pending = new Set<Request>()
  endedAt = Date.now()
  /** Whether Vite has re-bundled its dependencies since the page loaded, so that the page must be loaded again. */
  isOutdated = false

  /** Returns the milliseconds since the page's last request ended, or 0 while a request is pending. */
  idleMs(): number {
    return this.pending.size > 0 ? 0 : Date.now() - this.endedAt
  }
}

function shortenErrorText(text: string): string {
  const lines = text.replace(/https?:\/\/[^/\s]+\/|\?[tv]=\w+/g, '').split('\n')
  return shorten(lines.slice(0, 4).join('\n'), MESSAGE_LENGTH)
}

/** Records a page's requests and errors. Returns a function that starts a new record, to call before each page load. */
export function watchTraffic(page: Page): () => Traffic {
  let current = new Traffic()
  const end = (request: Request): void => {
    if (current.pending.delete(request)) current.endedAt = Date.now()
  }
  page.on('request', (request) => {
    if (!/^(eventsource|media)$/.test(request.resourceType())) current.pending.add(request)
  })
  page.on('requestfinished', end).on('requestfailed', end)
  page.on('response', (response) => {
    const isScript = response.request().resourceType() === 'script'
    current.isOutdated ||= isScript && response.status() === 504
    if (isScript && response.status() === 500)
      current.thrown.push(shortenErrorText(`Error: ${response.url()} does not compile.`))
    if (response.headers()['content-type']?.includes('event-stream')) end(response.request())
  })
  page.on('pageerror', (error) =>
    current.thrown.push(shortenErrorText(error.stack || String(error))),
  )
  page.on('console', (message) => {
    const text = message.text()
    if (message.type() !== 'error' || text.includes('ERR_BLOCKED_BY_CLIENT')) return
    // React logs errors caught by an error boundary to the console, with a stack. They count as thrown errors.
    const caught = /\b\w*Error: .*\n\s+at [^]*/.exec(text)?.[0]
    const logged = text.startsWith('Failed to load') ? `${text} ${message.location().url}` : text
    if (caught) current.thrown.push(shortenErrorText(caught))
    else current.logged.push(shortenErrorText(logged))
  })
  return () => (current = new Traffic())
}
