import { setTimeout as sleep } from 'node:timers/promises'
import type { PinloopEvent } from '../../model/event.ts'
import type { Store } from './store.ts'

/** Other processes write to the store too, and SQLite has no way to tell this one. */
const POLL_MS = 50

type Options = { after: number; reporter?: string | undefined; signal: AbortSignal }

/** Yields the log past `after`, then each new event, until the signal aborts. */
export async function* followEvents(
  store: Store,
  { after, reporter, signal }: Options,
): AsyncGenerator<PinloopEvent> {
  let seq = after
  while (!signal.aborted) {
    const events = await store.eventsAfter(seq, reporter)
    yield* events.filter((event) => event.annotation ?? event.run)
    seq = events.at(-1)?.seq ?? seq
    if (events.length === 0) await sleep(POLL_MS)
  }
}
