/** The client for the server's recording API, shared by the web overlay and React Native. */
import type { Annotation, Page } from '../../model/annotation.ts'
import type { PinloopError } from '../../model/error.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'
import type { Client } from '../sync/client.ts'
import type { Shelf } from '../sync/keeping.ts'
import { createPieceQueue, type QueuedPiece } from './piece-queue.ts'
import { createTake, newTakeState, type Take, type TakeState } from './take.ts'

export type Correction = Pick<Proposal, 'note' | 'marker'>

export type Studio = {
  begin: (kind: Recording['kind'], page: Page | null, ticket?: string | null) => Take
  resume: (state: TakeState) => Take
  /** Uploads the remaining pieces and returns the recording, transcribed. Rejects if the server is unreachable. */
  finish: (id: string) => Promise<Recording>
  /** Creates an annotation from each of the recording's proposed notes, as the user corrected it. Skips empty ones. */
  send: (
    recording: Recording,
    corrections: Record<string, Correction>,
    held: boolean,
  ) => Promise<Annotation[]>
  remove: (id: string) => Promise<void>
  picture: (id: string, marker: number) => Promise<Blob>
  flush: () => Promise<void>
}

/**
 * Makes a ticket name safe as a folder name. The server would refuse an unsafe one, and the recording would be
 * lost.
 */
const ticketOf = (text: string): string | null =>
  text
    .replace(/[^\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f-]+/g, '-')
    .slice(0, 60)
    .replace(/^[_.-]+|[_.-]+$/g, '') || null

export const unsent = (
  { proposals, sent }: Recording,
  corrections: Record<string, Correction>,
): Proposal[] =>
  proposals.filter(({ key }) => !sent[key]).map((it) => ({ ...it, ...corrections[it.key] }))

export function createStudio(
  client: Client,
  shelf: Shelf<QueuedPiece>,
  onRefused: (id: string, error: PinloopError) => void,
): Studio {
  const { add, flush } = createPieceQueue(client, shelf, onRefused)
  const resume = (state: TakeState): Take => createTake(state, (piece) => add(state.id, piece))
  return {
    flush,
    resume,
    begin(kind, page, ticket) {
      const state = newTakeState()
      add(state.id, { type: 'start', kind, page, ticket: ticketOf(ticket ?? '') })
      return resume(state)
    },
    async finish(id) {
      await flush()
      const recording = await client.get<Recording>(`/recordings/${id}`)
      return recording.words ? recording : client.post(`/recordings/${id}/transcribe`)
    },
    async send(recording, corrections, held) {
      const notes = unsent(recording, corrections).filter(({ note }) => note.trim())
      return (
        await client.post<{ annotations: Annotation[] }>(`/recordings/${recording.id}/send`, {
          notes,
          held,
        })
      ).annotations
    },
    picture: async (id, marker) => (await client.send(`/recordings/${id}/images/${marker}`)).blob(),
    async remove(id) {
      await flush()
      await client.post(`/recordings/${id}/delete`)
    },
  }
}
