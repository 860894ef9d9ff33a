import { PinloopError } from '../../../model/error.ts'
import type { Session } from '../../../model/scope.ts'
import { observable, type Observable } from '../../observable.ts'
import type { Client } from '../../sync/client.ts'
import { readEvents } from '../../sync/event-feed.ts'

const RETRY_MS = 1000
/** A burst of events is read once. */
const GATHER_MS = 80
/** Files change with no event. */
const FILES_MS = 2000

export type Connection = 'connecting' | 'live' | 'offline' | 'unpaired'

/** Counters that rise when something may have changed, for views to read their data again. */
export type Live = {
  connection: Observable<Connection>
  session: Observable<Session | null>
  store: Observable<number>
  files: Observable<number>
  refresh: () => void
}

export function followServer(client: Client): Live {
  const connection = observable<Connection>('connecting')
  const session = observable<Session | null>(null)
  const [store, files] = [observable(0), observable(0)]
  let gathering: number | undefined
  let stream = new AbortController()

  function refresh(): void {
    gathering ??= setTimeout(() => {
      gathering = undefined
      store.set(store.get() + 1)
      files.set(files.get() + 1)
    }, GATHER_MS)
  }

  // A browser allows six connections to a server, so a hidden tab gives its stream up.
  async function connect(): Promise<void> {
    stream.abort()
    if (document.hidden && connection.get() !== 'connecting') return
    const { signal } = (stream = new AbortController())
    try {
      const now = await client.session()
      if (now.scope === 'submit') return connection.set('unpaired')
      session.set(now)
      const response = await client.send('/events', { signal })
      if (connection.get() !== 'connecting') refresh()
      connection.set('live')
      await readEvents(response, refresh)
    } catch (error) {
      if (error instanceof PinloopError && /unauthorized|forbidden/.test(error.code))
        return connection.set('unpaired')
      // It is offline, or was given up.
    }
    if (signal.aborted) return
    connection.set('offline')
    setTimeout(() => signal.aborted || void connect(), RETRY_MS)
  }

  document.addEventListener('visibilitychange', () => void connect())
  setInterval(() => document.hidden || files.set(files.get() + 1), FILES_MS)
  void connect()
  return { connection, session, store, files, refresh }
}
