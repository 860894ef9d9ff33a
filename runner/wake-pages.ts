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
    const seq = await store.lastSeq()
    if (seq === seen) return
    const since = seen
    seen = seq
    const events = await store.eventsAfter(since)
    if (events.some(({ actor, run }) => actor === 'agent' && !run)) wake()
  }
  const timer = setInterval(() => void look().catch(() => undefined), POLL_MS).unref()
  closing.addEventListener('abort', () => clearInterval(timer))
}
