import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { RecordingPiece } from '../../model/recording/recording.ts'
import type { Client } from '../sync/client.ts'
import type { KeyValueStore } from '../storage/storage-types.ts'

/** Part of a recording, stored on the device until uploaded. What older Pinloop versions wrote must stay readable. */
export type QueuedPiece = { key: string; id: string; piece: RecordingPiece }

type UploadQueue = {
  add: (id: string, piece: RecordingPiece) => void
  /** Resolves once the server has every queued part of a recording. Rejects if the server is unreachable. */
  flush: () => Promise<void>
}

const isPermanentFailure = (error: unknown): error is PinloopError =>
  error instanceof PinloopError && /^(invalid|too-large|not-found|forbidden)$/.test(error.code)

/** Stores a recording's parts on the device and uploads them in order. Drops, via `onRefused`, any refused for good. */
export function createUploadQueue(
  client: Client,
  store: KeyValueStore<QueuedPiece>,
  onRefused: (id: string, error: PinloopError) => void,
): UploadQueue {
  const waiting: QueuedPiece[] = []
  let count = 0
  let sending: Promise<void> = store.all().then((stored) => {
    const leftOver = stored.filter(({ key }) => !waiting.some((it) => it.key === key))
    waiting.unshift(...leftOver.sort((a, b) => (a.key < b.key ? -1 : 1)))
  }, debugError)

  async function sendAll(): Promise<void> {
    for (let next = waiting[0]; next; next = waiting[0]) {
      const { key, id, piece } = next
      await client.call('POST /recordings/:id/pieces', { id, piece }).catch((error: unknown) => {
        if (!isPermanentFailure(error)) throw error
        onRefused(id, error)
      })
      waiting.shift()
      await store.remove(key).catch(debugError)
    }
  }

  function flush(): Promise<void> {
    const sent = sending.then(sendAll)
    // `sending` only keeps uploads in order, so it ignores a failure. The caller of `flush` gets the rejection.
    sending = sent.catch(debugError)
    return sent
  }

  return {
    flush,
    add(id, piece) {
      const key = `${Date.now()} ${String((count += 1)).padStart(6, '0')} ${id}`
      const queued = { key, id, piece }
      waiting.push(queued)
      store.set(key, queued).catch(debugError)
      flush().catch(debugError)
    },
  }
}
