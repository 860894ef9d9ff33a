import type { Annotation } from '../../model/annotations/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { Delivery, Issue } from '../../model/team/delivery.ts'
import { oneLine, shorten } from '../../model/text.ts'
import type { Project } from '../../project/project.ts'

const TIMEOUT_MS = 20_000
/** The wait after a rate-limit response that names no retry time. GitHub asks for one minute. */
const THROTTLED_MS = 60_000
/** Network error codes that mean that the request was never sent, so a retry cannot create a duplicate. */
const NOT_SENT =
  /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|CONNECT_TIMEOUT|CERT|TLS|INVALID_URL/

/** A report to send to a destination. `issue` is set if the report's cluster already has an issue there. */
export type OutgoingReport = {
  project: Project
  annotation: Annotation
  delivery: Delivery
  issue: Issue | undefined
  signal: AbortSignal
}

export type Sender = {
  attempts: number
  /** Whether a retry is safe, meaning that it cannot create a duplicate issue or message. */
  isIdempotent: boolean
  /** The pause that the destination's service requires between two posts. */
  gapMs?: number
  /** If true, a report is sent only while it has the owner's approval. */
  needsApproval?: boolean
  send(report: OutgoingReport): Promise<Issue | undefined>
}

/** How often a delivery is tried. With exponential back-off, the attempts span about nine hours. */
export const MAX_ATTEMPTS = 20

export class DeliveryError extends Error {
  /** How sending failed. `refused`: a retry may succeed. `final`: none will. `unanswered`: it may have arrived. */
  readonly kind: 'refused' | 'final' | 'unanswered'
  readonly waitMs: number

  constructor(message: string, kind: DeliveryError['kind'], waitMs = 0) {
    super(message)
    this.kind = kind
    this.waitMs = waitMs
  }
}

export type HttpResponse = { status: number; headers: Headers; text: string }

/** Sends an HTTP request to a destination. Errors never include the URL, because a webhook's URL is a secret. */
export async function sendRequest(
  url: string,
  init: RequestInit,
  redirects = 3,
): Promise<HttpResponse> {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS)
    const response = await fetch(url, { ...init, redirect: 'manual', signal })
    // Follows redirects, as for a renamed repository, but only within the web origin, so that the token cannot leak.
    const moved = new URL(response.headers.get('location') ?? 'about:blank', url)
    const isRedirect = [301, 307, 308].includes(response.status)
    if (isRedirect && moved.origin === new URL(url).origin && redirects > 0)
      return await sendRequest(moved.href, init, redirects - 1)
    return { status: response.status, headers: response.headers, text: await response.text() }
  } catch (error) {
    if (error instanceof DeliveryError) throw error
    const cause = Object((error as Error).cause) as { code?: string }
    const { code = error instanceof TypeError ? 'no answer' : messageOf(error) } = cause
    const kind = NOT_SENT.test(code) ? 'refused' : 'unanswered'
    throw new DeliveryError(`The request failed (${code}).`, kind)
  }
}

function retryDelayOf(headers: Headers): number {
  const after = headers.get('retry-after')
  if (after)
    return (/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()) || 0
  if (headers.get('x-ratelimit-remaining') === '0')
    return Number(headers.get('x-ratelimit-reset')) * 1000 - Date.now()
  const exhausted = ['requests', 'endpoint-requests', 'complexity'].find(
    (it) => headers.get(`x-ratelimit-${it}-remaining`) === '0',
  )
  return exhausted ? Number(headers.get(`x-ratelimit-${exhausted}-reset`)) - Date.now() : 0
}

/** Turns an HTTP error into a `DeliveryError`. A bad token or URL can be fixed, so is retried; a bad request is not. */
export function toDeliveryError(
  { status, headers, text }: HttpResponse,
  isFinal = [400, 410, 413, 422].includes(status),
): DeliveryError {
  const isThrottled = status === 429 || /rate.?limit|submitted too quickly/i.test(text)
  return new DeliveryError(
    `It answered ${status}: ${shorten(oneLine(text), 300)}`,
    isFinal && !isThrottled ? 'final' : 'refused',
    retryDelayOf(headers) || (isThrottled ? THROTTLED_MS : 0),
  )
}

export function requireSuccess(response: HttpResponse): string {
  if (response.status >= 200 && response.status < 300) return response.text
  throw toDeliveryError(response)
}
