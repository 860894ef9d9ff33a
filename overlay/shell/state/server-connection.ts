import { isError } from '../../../model/error.ts'
import type { Session } from '../../../model/access-scope.ts'
import { observable, type Observable } from '../../observable.ts'
import type { Client } from '../../sync/client.ts'
import { readEvents } from '../../sync/event-feed.ts'
import { stayConnected } from '../../sync/stay-connected.ts'

const RETRY_MS = 1000
/** Server events within this time cause a single refresh. */
const BATCH_MS = 80
/** The server sends no event when a file changes, so views that show files refetch at this interval. */
const FILES_POLL_MS = 2000

type ConnectionStatus = 'connecting' | 'live' | 'offline' | 'unpaired'

/** `store` and `files` are counters that rise when the shell's views should refetch their data. */
export type ServerConnection = {
  connection: Observable<ConnectionStatus>
  session: Observable<Session | null>
  store: Observable<number>
  files: Observable<number>
  refresh: () => void
}

export function connectToServer(client: Client): ServerConnection {
  const connection = observable<ConnectionStatus>('connecting')
  const session = observable<Session | null>(null)
  const [store, files] = [observable(0), observable(0)]
  let batchTimer: number | undefined

  function refresh(): void {
    batchTimer ??= setTimeout(() => {
      batchTimer = undefined
      store.set(store.get() + 1)
      files.set(files.get() + 1)
    }, BATCH_MS)
  }

  async function follow(signal: AbortSignal): Promise<'refused' | void> {
    try {
      const now = await client.session()
      if (now.scope !== 'submit') {
        session.set(now)
        const response = await client.send('/events', { signal })
        if (connection.get() !== 'connecting') refresh()
        connection.set('live')
        return await readEvents(response, refresh)
      }
    } catch (error) {
      if (!isError(error, 'unauthorized', 'forbidden')) throw error
    }
    connection.set('unpaired')
    return 'refused'
  }

  stayConnected({
    follow,
    mayPause: () => connection.get() !== 'connecting',
    onLost() {
      connection.set('offline')
      return RETRY_MS
    },
  })
  setInterval(() => document.hidden || files.set(files.get() + 1), FILES_POLL_MS)
  return { connection, session, store, files, refresh }
}
