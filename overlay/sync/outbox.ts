import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'
import { observable, type Observable } from '../observable.ts'
import { toAnnotation, type Backend, type Submission } from './backend.ts'
import { isOutage } from './client.ts'
import type { KeyValueStore } from '../storage/storage-types.ts'

/** If the server has not confirmed a note within this time, the note is shown as queued. */
const SEND_TIMEOUT_MS = 2000
const QUEUED_PREFIX = 'queued:'

/** A note that awaits sending. It is stored on the device, so what older Pinloop versions wrote must stay readable. */
type OutboxEntry<Picture> = {
  submission: Submission
  picture: Picture | null
  savedAt: number
  isAdded: boolean
}

/** What the queue of unsent notes needs. `Picture` is a Blob in a browser, and a data URL in React Native. */
type OutboxDependencies<Picture> = {
  backend: Pick<Backend, 'act' | 'client'> & {
    add(submission: Submission, picture?: Promise<Picture | null>): Promise<Annotation>
  }
  entries: KeyValueStore<OutboxEntry<Picture>>
  toDataUrl: (picture: Picture) => Promise<string>
}

export type Outbox<Picture> = {
  /** The notes that the server has not received yet. */
  queued: Observable<Annotation[]>
  /** Resolves once the note is saved on the server or queued on the device. Rejects if the server refuses it. */
  send(submission: Submission, picture: Promise<Picture | null>): Promise<Annotation>
  flush(): Promise<void>
  /** Removes a note from the queue, and returns a function that puts it back. */
  withdraw(id: string): Promise<() => Promise<void>>
}

export const isQueued = ({ id }: Annotation): boolean => id.startsWith(QUEUED_PREFIX)

const asQueued = ({ submission }: OutboxEntry<unknown>): Annotation =>
  toAnnotation(submission, QUEUED_PREFIX + submission.clientId)

const isRetryable = (error: unknown): boolean => isOutage(error) || isError(error, 'rate-limited')

/** Saves each note on the device before sending it. Sending twice is harmless: the server recognizes the note's id. */
export function createOutbox<Picture>(
  { backend, entries, toDataUrl }: OutboxDependencies<Picture>,
  onAdded: (annotation: Annotation) => void,
): Outbox<Picture> {
  type Entry = OutboxEntry<Picture>
  const queued = observable<Annotation[]>([])
  const withdrawn = new Set<string>()
  /** The ids of notes that are on their first send or already delivered. Even if stored, they do not show as queued. */
  const inFlight = new Set<string>()
  const put = (entry: Entry): Promise<void> => entries.set(entry.submission.clientId, entry)
  const waiting = async (): Promise<Entry[]> =>
    ((await entries.all().catch(debugError)) ?? []).sort((a, b) => a.savedAt - b.savedAt)
  const isQueuedEntry = ({ isAdded, submission }: Entry): boolean =>
    !isAdded && !inFlight.has(submission.clientId)
  const publishQueue = async (): Promise<void> =>
    queued.set((await waiting()).filter(isQueuedEntry).map(asQueued))

  async function deliver(
    entry: Entry,
    picture?: Promise<Picture | null>,
    known?: Annotation | null,
  ): Promise<Annotation> {
    const { submission, isAdded } = entry
    let annotation = known ?? (await backend.add(submission, picture))
    // The server may have an older text of the note, if the page reloaded mid-save and the user then edited the draft.
    if (!isAdded && annotation.note !== submission.note)
      annotation = await backend.act(annotation.id, { verb: 'update', note: submission.note })
    inFlight.add(submission.clientId)
    queued.set(queued.get().filter(({ id }) => id !== asQueued(entry).id))
    if (!isAdded) onAdded(annotation)
    if (entry.picture && !annotation.picture) {
      await backend
        .act(annotation.id, { verb: 'picture', data: await toDataUrl(entry.picture) })
        .catch((error: unknown) => {
          // If a retry cannot fix the picture's upload, drop the picture: its note may have been deleted meanwhile.
          if (isRetryable(error)) throw error
          debugError(error)
        })
    }
    await entries.remove(entry.submission.clientId).catch(debugError)
    return annotation
  }

  async function flush(): Promise<void> {
    await publishQueue()
    const refusals: unknown[] = []
    for (const entry of await waiting()) {
      try {
        await deliver(entry)
      } catch (error) {
        if (isRetryable(error)) return
        refusals.push(error)
      }
    }
    if (refusals.length > 0) throw refusals[0]
  }

  async function send(submission: Submission, picture: Promise<Picture | null>) {
    const entry: Entry = { submission, picture: null, savedAt: Date.now(), isAdded: false }
    inFlight.add(submission.clientId)
    const isStored = Boolean(backend.client) && (await put(entry).then(() => true, debugError))
    let timer: ReturnType<typeof setTimeout> | undefined
    const timeout = new Promise<null>(
      (resolve) => isStored && (timer = setTimeout(() => resolve(null), SEND_TIMEOUT_MS)),
    )
    const added = await Promise.race([deliver(entry, picture), timeout])
      .catch(async (error: unknown) => {
        if (isStored && isOutage(error)) return null
        if (isStored) await entries.remove(submission.clientId)
        throw error
      })
      .finally(() => clearTimeout(timer))
    if (!added) {
      inFlight.delete(submission.clientId)
      await publishQueue()
    }

    // The picture is sent separately when it is ready, so that it never delays the note.
    const sendPicture = async (blob: Picture | null): Promise<void> => {
      if (!blob || withdrawn.has(submission.clientId)) return
      const isAdded = !queued.get().some(({ id }) => id === asQueued(entry).id)
      const withPicture = { ...entry, picture: blob, isAdded }
      if (isStored) await put(withPicture)
      await deliver(withPicture, undefined, added)
    }
    picture.then(sendPicture).catch(debugError)
    return added ?? asQueued(entry)
  }

  async function withdraw(id: string): Promise<() => Promise<void>> {
    const clientId = id.slice(QUEUED_PREFIX.length)
    const entry = await entries.get(clientId)
    withdrawn.add(clientId)
    await entries.remove(clientId)
    await publishQueue()
    return async () => {
      withdrawn.delete(clientId)
      if (entry) await put(entry)
      await flush()
    }
  }

  void publishQueue()
  return { queued, send, flush, withdraw }
}
