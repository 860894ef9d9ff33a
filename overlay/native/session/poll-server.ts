import { AppState, DevSettings } from 'react-native'
import { debugError } from '../../../model/debug.ts'
import { createTail } from '../../flight/tail.ts'
import { recorder } from '../device/flight-recorder.ts'
import type { FeedbackSession } from './feedback-session.ts'

const POLL_MS = 2000
/** How often a release build with nothing to show or send polls the server: rarely, as every tester's device polls. */
const IDLE_POLL_MS = 60_000

/** Polls the server while the app is in the foreground, to sync notes and recordings. Returns a function that stops. */
export function pollServer({ link, recordings, get }: FeedbackSession): () => void {
  const [tail, startedAt] = [createTail(recorder), Date.now()]
  let [polledAt, isPolling] = [0, false]
  let accepted: number | null | undefined

  async function poll(): Promise<void> {
    const isIdle = get().stage.name === 'closed' && link.outbox.queued.get().length === 0
    const isQuiet = !__DEV__ && isIdle && Date.now() - polledAt < IDLE_POLL_MS
    if (isPolling || isQuiet || AppState.currentState === 'background') return
    ;[polledAt, isPolling] = [Date.now(), true]
    await link.refresh()
    const { live } = link.get()
    if (live) await recordings.flush().catch(debugError)
    isPolling = false
    tail(live?.tailing ? link.client : undefined)
    if (!live) return
    if (accepted === undefined) accepted = live.accepted
    const isStale =
      live.accepted !== accepted || (live.reloadAgeMs ?? Infinity) < polledAt - startedAt
    // Reload the app if its code has changed, unless that would lose a note or recording in progress.
    if (__DEV__ && isStale && !/^(writing|recording|reviewing|finishing)$/.test(get().stage.name)) {
      stop()
      DevSettings.reload('Pinloop: the code has changed')
    }
  }

  const timer = setInterval(() => void poll(), POLL_MS)
  function stop(): void {
    clearInterval(timer)
    tail(undefined)
  }
  void poll()
  return stop
}
