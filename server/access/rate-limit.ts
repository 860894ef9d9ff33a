import { PinloopError } from '../../model/error.ts'

const WINDOW_MS = 60_000
/** Beyond this many callers in a minute, further callers share one rate limit, so memory use stays bounded. */
const MAX_CALLERS = 100_000

export class RateLimitError extends PinloopError {
  readonly seconds: number

  constructor(seconds: number) {
    super('rate-limited', `That was too many requests. Try again in ${seconds} s.`)
    this.seconds = seconds
  }
}

/** Creates a per-process rate limiter. Each caller's one-minute window starts with their first request. */
export function createRateLimit(): (key: string, perMinute: number) => void {
  const windows = new Map<string, { endsAt: number; count: number }>()
  return (caller, perMinute) => {
    const now = Date.now()
    // A Map iterates in insertion order, so the expired windows come first.
    for (const [key, { endsAt }] of windows) {
      if (endsAt > now) break
      windows.delete(key)
    }
    const key = windows.size < MAX_CALLERS || windows.has(caller) ? caller : ''
    const window = windows.get(key) ?? { endsAt: now + WINDOW_MS, count: 0 }
    windows.set(key, window)
    if ((window.count += 1) > perMinute)
      throw new RateLimitError(Math.ceil((window.endsAt - now) / 1000))
  }
}
