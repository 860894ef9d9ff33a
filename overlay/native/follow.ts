import { AppState, DevSettings } from 'react-native'
import { createTail } from '../flight/tail.ts'
import { recorder } from './flight.ts'
import type { Session } from './session.ts'

const ASK_MS = 2000
/** A beta build with nothing to show or send asks rarely, since every tester's does. */
const IDLE_MS = 60_000

/** Keeps a session in step with its server while the app is in front. Gives its undo. */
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
    if (live) await studio.flush().catch(() => undefined)
    isAsking = false
    tail(live?.tailing ? link.client : undefined)
    if (!live) return
    if (accepted === undefined) accepted = live.accepted
    const isStale =
      live.accepted !== accepted || (live.reloadAgeMs ?? Infinity) < askedAt - startedAt
    // A reload would lose the note that is being written.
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
