import { setTimeout as sleep } from 'node:timers/promises'
import { PAGE_SIZE } from './event-log.ts'
import type { LoggedEvent } from './event-reads.ts'

/** The event log is polled, because other processes write to it and SQLite has no change notifications. */
const POLL_MS = 25
const KEPT_EVENTS = 2000

type Log = { eventsAfter(seq: number): Promise<LoggedEvent[]>; lastSeq(): Promise<number> }

/** Yields the events after `after` in batches, and then new events as they arrive, until the signal aborts. */
export type FollowEvents = (after: number, signal: AbortSignal) => AsyncGenerator<LoggedEvent[]>

/**
 * Creates the store's `followEvents`. All subscribers share one poller of the event log and its cache. A subscriber
 * that lags behind the cache queries the log itself.
 */
export function createFollower(log: Log): FollowEvents {
  /** The cache of recent events: every event after the `seq` in `floor`, up to the last one read. */
  let tail: { floor: number; events: LoggedEvent[] } | undefined
  let reading: Promise<void> | undefined
  const followers = new Set<{ signal: AbortSignal }>()

  async function readOn(): Promise<void> {
    const now = (tail ??= { floor: await log.lastSeq(), events: [] })
    await sleep(POLL_MS)
    // If every subscriber has left during the sleep, the store may already be closed.
    if ([...followers].every(({ signal }) => signal.aborted)) return
    for (
      let page;
      (page = await log.eventsAfter(now.events.at(-1)?.seq ?? now.floor)).length > 0;
    ) {
      now.events.push(...page)
      now.floor = now.events.splice(0, now.events.length - KEPT_EVENTS).at(-1)?.seq ?? now.floor
      if (page.length < PAGE_SIZE) return
    }
  }

  async function next(seq: number): Promise<LoggedEvent[]> {
    if (!tail || seq < tail.floor) {
      const own = await log.eventsAfter(seq)
      if (own.length > 0) return own
    } else {
      const known = tail.events.slice(tail.events.findLastIndex((it) => it.seq <= seq) + 1)
      if (known.length > 0) return known
    }
    await (reading ??= readOn().finally(() => (reading = undefined)))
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
      if (followers.size === 0) tail = undefined
    }
  }
}
