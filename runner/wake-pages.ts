import { debugError } from '../model/debug.ts'
import type { Project } from '../server/project/project.ts'

const POLL_MS = 250

/**
 * Polls the store and calls `notify` when an agent acts outside a run. Pages that are hidden, or have not loaded the
 * overlay, have no event stream and would otherwise miss it.
 */
export async function wakePages(
  { store }: Project,
  wake: () => void,
  closing: AbortSignal,
): Promise<void> {
  let seen = await store.lastSeq()
  async function look(): Promise<void> {
    // Events come in pages, so advance the cursor only past the events that were actually read.
    while ((await store.lastSeq()) > seen) {
      const events = await store.eventsAfter(seen)
      const last = events.at(-1)
      if (!last) return
      seen = Math.max(seen, last.seq)
      if (events.some(({ actor, run }) => actor === 'agent' && !run)) wake()
    }
  }
  const timer = setInterval(() => void look().catch(debugError), POLL_MS).unref()
  closing.addEventListener('abort', () => clearInterval(timer))
}
