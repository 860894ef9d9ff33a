import { debugError } from '../../model/debug.ts'
import type { Live } from '../../model/live.ts'
import { observable, type Observable } from '../observable.ts'
import type { Client } from './client.ts'

/** Poll at this interval while an agent or `pinloop tail` is connected, since no event reports that it was killed. */
const LISTENING_MS = 1000

export type LiveFeed = Observable<Live | null> & { refresh: () => void }

export function followLive(client: Client | undefined, signal: AbortSignal): LiveFeed {
  const live = observable<Live | null>(null)
  let asked = 0
  let timer: number | undefined
  async function ask(): Promise<void> {
    const mine = (asked += 1)
    const now = await client?.get<Live>('/live').catch(debugError)
    if (mine !== asked || signal.aborted) return
    live.set(now ?? null)
    clearTimeout(timer)
    if (now?.listening || now?.tailing) timer = setTimeout(ask, LISTENING_MS)
  }
  return { ...live, refresh: () => void ask() }
}
