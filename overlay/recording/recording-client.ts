/** The client for the server's recording API, shared by the web overlay and React Native. */
import type { Annotation, Page } from '../../model/annotations/annotation.ts'
import type { PinloopError } from '../../model/error.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'
import type { Client } from '../sync/client.ts'
import type { KeyValueStore } from '../storage/storage-types.ts'
import { createUploadQueue, type QueuedPiece } from './upload-queue.ts'
import {
  createActiveRecording,
  newRecordingState,
  type ActiveRecording,
  type RecordingState,
} from './active-recording.ts'

export type Correction = Pick<Proposal, 'note' | 'marker'>
/** The user's corrections to the notes that Pinloop drafted from a recording's transcript, by each draft's key. */
export type Corrections = Record<string, Correction>

export type RecordingClient = {
  begin: (kind: Recording['kind'], page: Page | null, ticket?: string | null) => ActiveRecording
  resume: (state: RecordingState) => ActiveRecording
  /** Uploads the rest of a recording, and returns it transcribed. Rejects if the server is unreachable. */
  finish: (id: string) => Promise<Recording>
  /** Saves the notes drafted from a recording's transcript, with the user's corrections. Skips empty notes. */
  send: (recording: Recording, corrections: Corrections, held: boolean) => Promise<Annotation[]>
  remove: (id: string) => Promise<void>
  picture: (id: string, marker: number) => Promise<Blob>
  flush: () => Promise<void>
}

/** Makes a ticket name safe as a folder name. The server would refuse an unsafe one, and lose the recording. */
const sanitizeTicket = (text: string): string | null =>
  text
    .replace(/[^\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f-]+/g, '-')
    .slice(0, 60)
    .replace(/^[_.-]+|[_.-]+$/g, '') || null

export const unsentProposals = (
  { proposals, sent }: Recording,
  corrections: Corrections,
): Proposal[] =>
  proposals.filter(({ key }) => !sent[key]).map((it) => ({ ...it, ...corrections[it.key] }))

export function createRecordingClient(
  client: Client,
  store: KeyValueStore<QueuedPiece>,
  onRefused: (id: string, error: PinloopError) => void,
): RecordingClient {
  const { add, flush } = createUploadQueue(client, store, onRefused)
  const resume = (state: RecordingState): ActiveRecording =>
    createActiveRecording(state, (piece) => add(state.id, piece))
  return {
    flush,
    resume,
    begin(kind, page, ticket) {
      const state = newRecordingState()
      add(state.id, { type: 'start', kind, page, ticket: sanitizeTicket(ticket ?? '') })
      return resume(state)
    },
    async finish(id) {
      await flush()
      const recording = await client.call('GET /recordings/:id', { id })
      return recording.words ? recording : client.call('POST /recordings/:id/transcribe', { id })
    },
    async send(recording, corrections, held) {
      const notes = unsentProposals(recording, corrections).filter(({ note }) => note.trim())
      return (await client.call('POST /recordings/:id/send', { id: recording.id, notes, held }))
        .annotations
    },
    picture: (id, number) => client.download('GET /recordings/:id/images/:number', { id, number }),
    async remove(id) {
      await flush()
      await client.call('POST /recordings/:id/delete', { id })
    },
  }
}
