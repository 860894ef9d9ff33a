import { setTimeout as sleep } from 'node:timers/promises'
import { PAGE_SIZE } from './event-log.ts'
import type { LoggedEvent } from './event-reads.ts'

/** Other processes write to the store too, and SQLite has no way to tell this one. */
const POLL_MS = 25
const KEPT_EVENTS = 2000

type Log = { eventsAfter(seq: number): Promise<LoggedEvent[]>; lastSeq(): Promise<number> }

/** Yields the log past `after` in batches, then each new batch, until the signal aborts. */
export type FollowEvents = (after: number, signal: AbortSignal) => AsyncGenerator<LoggedEvent[]>

/** All followers share one reader of the log's end. One that is further behind reads for itself. */
export function createFollower(log: Log): FollowEvents {
  /** Every event past `floor`, up to the last one read. */
  let tail: { floor: number; events: LoggedEvent[] } | undefined
  let reading: Promise<void> | undefined
  const followers = new Set<{ signal: AbortSignal }>()

  async function readOn(): Promise<void> {
    const now = (tail ??= { floor: await log.lastSeq(), events: [] })
    await sleep(POLL_MS)
    // The store may be closed by now.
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
      // What was kept would be stale by the time that another comes.
      if (followers.size === 0) tail = undefined
    }
  }
}
