import { AppState, DevSettings } from 'react-native'
import { debugError } from '../../model/debug.ts'
import { createTail } from '../flight/tail.ts'
import { recorder } from './flight.ts'
import type { Session } from './session.ts'

const ASK_MS = 2000
/** The poll interval of a beta build with nothing to show or send. It is long because every tester's device polls. */
const IDLE_MS = 60_000

/** Polls the server while the app is in the foreground, to sync notes and recordings. Returns a function that stops. */
export function followServer({ link, studio, get }: Session): () => void {
  const [tail, startedAt] = [createTail(recorder), Date.now()]
  let [askedAt, isAsking] = [0, false]
  let accepted: number | null | undefined

  async function ask(): Promise<void> {
    const isIdle = get().stage.name === 'closed'
    const isQuiet =
      !__DEV__ && isIdle && link.outbox.queued.get().length === 0 && Date.now() - askedAt < IDLE_MS
    if (isAsking || isQuiet || AppState.currentState === 'background') return
    ;[askedAt, isAsking] = [Date.now(), true]
    await link.refresh()
    const { live } = link.get()
    if (live) await studio.flush().catch(debugError)
    isAsking = false
    tail(live?.tailing ? link.client : undefined)
    if (!live) return
    if (accepted === undefined) accepted = live.accepted
    const isStale =
      live.accepted !== accepted || (live.reloadAgeMs ?? Infinity) < askedAt - startedAt
    // Reload for changed code, unless that would lose a note or recording in progress.
    if (__DEV__ && isStale && !/^(writing|recording|reviewing|finishing)$/.test(get().stage.name)) {
      stop()
      DevSettings.reload('Pinloop: the code has changed')
    }
  }

  const timer = setInterval(() => void ask(), ASK_MS)
  function stop(): void {
    clearInterval(timer)
    tail(undefined)
  }
  void ask()
  return stop
}
