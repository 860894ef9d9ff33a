import type { Annotation } from '../../model/annotation.ts'
import { messageOf } from '../../model/error.ts'
import type { Delivery, Issue } from '../../model/team/delivery.ts'
import { oneLine, shorten } from '../../model/text.ts'
import type { Project } from '../project/project.ts'

const TIMEOUT_MS = 20_000
/** What GitHub asks for where it names no wait. */
const THROTTLED_MS = 60_000
/** These fail before anything is sent. */
const NOT_SENT =
  /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|CONNECT_TIMEOUT|CERT|TLS|INVALID_URL/

/** `issue` is the one that the report's cluster has there already. */
export type Parcel = {
  project: Project
  annotation: Annotation
  delivery: Delivery
  issue: Issue | undefined
  signal: AbortSignal
}

export type Courier = {
  attempts: number
  /** A second try cannot make a second issue or message. */
  canRepeat: boolean
  /** The pause that the service asks for between two posts. */
  gapMs?: number
  /** It gets no words that wait for approval. */
  needsApproval?: boolean
  send(parcel: Parcel): Promise<Issue | undefined>
}

/** With the waits between them, about nine hours. */
export const ATTEMPTS = 20

export class DeliveryError extends Error {
  /** `refused` may work later, `final` never will, and `unanswered` may have worked. */
  readonly kind: 'refused' | 'final' | 'unanswered'
  readonly waitMs: number

  constructor(message: string, kind: DeliveryError['kind'], waitMs = 0) {
    super(message)
    this.kind = kind
    this.waitMs = waitMs
  }
}

export type Answer = { status: number; headers: Headers; text: string }

/** Its errors never have the address, which for a webhook is the secret. */
export async function request(url: string, init: RequestInit, redirects = 3): Promise<Answer> {
  try {
    const response = await fetch(url, {
      ...init,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    // As for a repository that was renamed. The token goes to no other origin.
    const moved = new URL(response.headers.get('location') ?? 'about:blank', url)
    if (
      [301, 307, 308].includes(response.status) &&
      moved.origin === new URL(url).origin &&
      redirects > 0
    )
      return await request(moved.href, init, redirects - 1)
    return { status: response.status, headers: response.headers, text: await response.text() }
  } catch (error) {
    if (error instanceof DeliveryError) throw error
    const { code = error instanceof TypeError ? 'no answer' : messageOf(error) } = Object(
      (error as Error).cause,
    ) as { code?: string }
    throw new DeliveryError(
      `The request failed (${code}).`,
      NOT_SENT.test(code) ? 'refused' : 'unanswered',
    )
  }
}

function waitOf(headers: Headers): number {
  const after = headers.get('retry-after')
  if (after)
    return (/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()) || 0
  if (headers.get('x-ratelimit-remaining') === '0')
    return Number(headers.get('x-ratelimit-reset')) * 1000 - Date.now()
  const spent = ['requests', 'endpoint-requests', 'complexity'].find(
    (it) => headers.get(`x-ratelimit-${it}-remaining`) === '0',
  )
  return spent ? Number(headers.get(`x-ratelimit-${spent}-reset`)) - Date.now() : 0
}

/** A wrong token or address can be mended, and then all that waited goes out. A request that is wrong stays so. */
export function refusalOf(
  { status, headers, text }: Answer,
  isFinal = [400, 410, 413, 422].includes(status),
): DeliveryError {
  const isThrottled = status === 429 || /rate.?limit|submitted too quickly/i.test(text)
  return new DeliveryError(
    `It answered ${status}: ${shorten(oneLine(text), 300)}`,
    isFinal && !isThrottled ? 'final' : 'refused',
    waitOf(headers) || (isThrottled ? THROTTLED_MS : 0),
  )
}

export function requireSuccess(answer: Answer): string {
  if (answer.status >= 200 && answer.status < 300) return answer.text
  throw refusalOf(answer)
}
