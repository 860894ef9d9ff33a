import { setTimeout as sleep } from 'node:timers/promises'
import { PAGE_SIZE } from './event-log.ts'
import type { LoggedEvent } from './event-reads.ts'

/** The event log is polled, because other processes write to it and SQLite has no change notifications. */
const POLL_MS = 25
const CACHED_EVENTS = 2000

type Log = { eventsAfter(seq: number): Promise<LoggedEvent[]>; lastSeq(): Promise<number> }

/** Yields the events after `after` in batches, and then new events as they arrive, until the signal aborts. */
export type FollowEvents = (after: number, signal: AbortSignal) => AsyncGenerator<LoggedEvent[]>

/**
 * Creates the store's `followEvents`. All subscribers share one poller of the event log and its cache. A subscriber
 * that lags behind the cache queries the log itself.
 */
export function createFollower(log: Log): FollowEvents {
  /** The cache of recent events: every event after the one numbered `floor`, up to the last one read. */
  let cache: { floor: number; events: LoggedEvent[] } | undefined
  let reading: Promise<void> | undefined
  const followers = new Set<{ signal: AbortSignal }>()

  async function pollLog(): Promise<void> {
    const current = (cache ??= { floor: await log.lastSeq(), events: [] })
    await sleep(POLL_MS)
    // If every subscriber has left during the sleep, the store may already be closed.
    if ([...followers].every(({ signal }) => signal.aborted)) return
    let page: LoggedEvent[]
    do {
      page = await log.eventsAfter(current.events.at(-1)?.seq ?? current.floor)
      current.events.push(...page)
      const evicted = current.events.splice(0, current.events.length - CACHED_EVENTS)
      current.floor = evicted.at(-1)?.seq ?? current.floor
    } while (page.length >= PAGE_SIZE)
  }

  async function next(seq: number): Promise<LoggedEvent[]> {
    if (!cache || seq < cache.floor) {
      const queried = await log.eventsAfter(seq)
      if (queried.length > 0) return queried
    } else {
      const known = cache.events.slice(cache.events.findLastIndex((it) => it.seq <= seq) + 1)
      if (known.length > 0) return known
    }
    await (reading ??= pollLog().finally(() => (reading = undefined)))
    return []
  }

  return async function* follow(after, signal) {
    const follower = { signal }
    followers.add(follower)
    try {
      for (let seq = after; !signal.aborted;) {
        const events = await next(seq)
        seq = events.at(-1)?.seq ?? seq
        if (events.length > 0) yield events
      }
    } finally {
      followers.delete(follower)
      // With no subscribers nothing polls, so the cache would be stale for the next one.
      if (followers.size === 0) cache = undefined
    }
  }
}
