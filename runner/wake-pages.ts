import type { Project } from '../server/project/project.ts'

const POLL_MS = 250

/**
 * A page whose overlay is not loaded, or that is hidden, has no stream of events. `wake` tells such
 * pages to look, whenever an agent has something for them.
 */
export async function wakePages(
  { store }: Project,
  wake: () => void,
  closing: AbortSignal,
): Promise<void> {
  let seen = await store.lastSeq()
  async function look(): Promise<void> {
    // The cursor passes only events that were read, and they come a page at a time.
    while ((await store.lastSeq()) > seen) {
      const events = await store.eventsAfter(seen)
      const last = events.at(-1)
      if (!last) return
      seen = Math.max(seen, last.seq)
      if (events.some(({ actor, run }) => actor === 'agent' && !run)) wake()
    }
  }
  const timer = setInterval(() => void look().catch(() => undefined), POLL_MS).unref()
  closing.addEventListener('abort', () => clearInterval(timer))
}
