import { debugError } from '../../model/debug.ts'
import type { PinloopError } from '../../model/error.ts'
import type { Parts } from '../state/parts.ts'
import type { Client } from '../sync/client.ts'
import { openKeyValueStore } from '../storage/browser-storage.ts'
import { createRecordingClient, type RecordingClient } from './recording-client.ts'
import styles from './recording.css'
import { recordingMessages } from './messages.ts'

type Dependencies = Pick<Parts, 'backend' | 'host' | 'toast' | 'preferences' | 'notes'>

const clients = new WeakMap<object, RecordingClient>()

/** Returns the page's only client for the recording API, so that all audio and clicks upload through one queue. */
export function recordingClientOf(parts: Dependencies): RecordingClient {
  const { backend, host, toast, preferences, notes } = parts
  const known = clients.get(backend)
  if (known) return known
  const reportedIds = new Set<string>()
  function onRefused(id: string, { code, message }: PinloopError): void {
    const title = recordingMessages(preferences).partLost
    if (code !== 'not-found' && !reportedIds.has(id))
      toast({ kind: 'error', title, description: message })
    reportedIds.add(id)
  }
  const client = backend.client as Client
  const recordings = createRecordingClient(client, openKeyValueStore('pieces'), onRefused)
  notes.subscribe(() => {
    if (notes.get().connection === 'live') recordings.flush().catch(debugError)
  })
  host.addStyles(styles)
  clients.set(backend, recordings)
  return recordings
}
