import { debugError } from '../../model/debug.ts'
import type { LiveState } from '../../model/live-review.ts'
import { observable, type Observable } from '../observable.ts'
import type { Client } from './client.ts'

/** Poll at this interval while an agent or `pinloop tail` is connected, since no event reports that it was killed. */
const POLL_MS = 1000

export type LiveFeed = Observable<LiveState | null> & { refresh: () => void }

export function watchLiveReview(client: Client | undefined, signal: AbortSignal): LiveFeed {
  const live = observable<LiveState | null>(null)
  let requestCount = 0
  let timer: number | undefined
  async function load(): Promise<void> {
    const requestNumber = (requestCount += 1)
    const now = await client?.call('GET /live', {}).catch(debugError)
    if (requestNumber !== requestCount || signal.aborted) return
    live.set(now ?? null)
    clearTimeout(timer)
    if (now?.listening || now?.tailing) timer = setTimeout(load, POLL_MS)
  }
  return { ...live, refresh: () => void load() }
}
