import { debugError } from '../../model/debug.ts'
import type { Project } from '../../project/project.ts'

const POLL_MS = 250

/**
 * Polls the store and calls `notify` when an agent acts outside a run. Pages that are hidden, or have not loaded the
 * overlay, have no event stream and would otherwise miss it.
 */
export async function notifyPages(
  { store }: Project,
  notify: () => void,
  closing: AbortSignal,
): Promise<void> {
  let cursor = await store.lastSeq()
  async function poll(): Promise<void> {
    // One query returns a limited number of events, so the cursor advances only past those that were actually read.
    while ((await store.lastSeq()) > cursor) {
      const events = await store.eventsAfter(cursor)
      const last = events.at(-1)
      if (!last) return
      cursor = Math.max(cursor, last.seq)
      if (events.some(({ actor, run }) => actor === 'agent' && !run)) notify()
    }
  }
  const timer = setInterval(() => void poll().catch(debugError), POLL_MS).unref()
  closing.addEventListener('abort', () => clearInterval(timer))
}
