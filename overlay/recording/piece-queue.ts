import { PinloopError } from '../../model/error.ts'
import type { Piece } from '../../model/recording/recording.ts'
import type { Client } from '../sync/client.ts'
import type { Shelf } from '../sync/keeping.ts'

/** This is a store format: what a released version wrote must stay readable. */
export type QueuedPiece = { key: string; id: string; piece: Piece }

export type PieceQueue = {
  add: (id: string, piece: Piece) => void
  /** Settles once the server has all that was added. Throws where it cannot be reached. */
  flush: () => Promise<void>
}

const isFinal = (error: unknown): error is PinloopError =>
  error instanceof PinloopError && /^(invalid|too-large|not-found|forbidden)$/.test(error.code)

/** Each piece is written down, and sent in order. `onRefused` hears of one that the server will never take. */
export function createPieceQueue(
  client: Client,
  shelf: Shelf<QueuedPiece>,
  onRefused: (id: string, error: PinloopError) => void,
): PieceQueue {
  const waiting: QueuedPiece[] = []
  let count = 0
  let sending: Promise<void> = shelf.all().then(
    (left) =>
      void waiting.unshift(
        ...left
          .filter(({ key }) => !waiting.some((it) => it.key === key))
          .sort((a, b) => (a.key < b.key ? -1 : 1)),
      ),
    () => undefined,
  )

  async function sendAll(): Promise<void> {
    for (let next = waiting[0]; next; next = waiting[0]) {
      const { key, id, piece } = next
      await client.post(`/recordings/${id}/pieces`, { piece }).catch((error: unknown) => {
        if (!isFinal(error)) throw error
        onRefused(id, error)
      })
      waiting.shift()
      await shelf.remove(key).catch(() => undefined)
    }
  }

  function flush(): Promise<void> {
    const sent = sending.then(sendAll)
    sending = sent.catch(() => undefined)
    return sent
  }

  return {
    flush,
    add(id, piece) {
      const queued = {
        key: `${Date.now()} ${String((count += 1)).padStart(6, '0')} ${id}`,
        id,
        piece,
      }
      waiting.push(queued)
      shelf.set(queued.key, queued).catch(() => undefined)
      flush().catch(() => undefined)
    },
  }
}
