import type { Annotation } from '../../model/annotation.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import type { Scope } from '../../model/scope.ts'
import type { Shell } from '../boot/stub.ts'
import { toDataUrl } from '../capture/image-files.ts'
import { observable, type Observable } from '../observable.ts'
import type { Emit } from '../public-api.ts'
import type { Act, Backend, Change, Snapshot } from './backend.ts'
import { followLive, type LiveFeed } from './live.ts'
import { createOutbox, type Outbox } from './outbox.ts'
import { shelf } from './shelf.ts'

const RETRY_MS = 1000
/** Every visitor's widget asks a team's server, so they wait longer each time. */
const LONGEST_RETRY_MS = 30_000

export type NotesState = {
  connection: 'connecting' | 'live' | 'offline'
  scope: Scope
  me?: Snapshot['me']
  /** Oldest first, and the queued ones last. */
  annotations: Annotation[]
  /** Those neither accepted nor discarded. */
  runs: Run[]
}

export type Notes = Observable<NotesState> & {
  outbox: Outbox<Blob>
  live: LiveFeed
  /** Reads everything afresh, as for another person. */
  reconnect: () => void
  act: (id: string, act: Act) => Promise<Annotation>
}

function announce(emit: Emit, before: Annotation | undefined, after: Annotation): void {
  if (!before) return emit('added', after)
  if (after.messages.length > before.messages.length) emit('replied', after)
  if (after.status === 'resolved' && before.status !== 'resolved') emit('resolved', after)
}

/** Keeps a copy of the annotations in step with where they are kept. */
export function createNotes({ emit, signal, options }: Shell, backend: Backend): Notes {
  const { endpoint } = options()
  let failures = 0
  const state = observable<NotesState>({
    connection: 'connecting',
    scope: endpoint ? 'submit' : 'owner',
    annotations: [],
    runs: [],
  })
  /** A deleted one keeps its place, for an undo. */
  let known = new Map<string, { annotation: Annotation; deleted: boolean }>()
  let runs = new Map<string, Run>()
  let stream = new AbortController()
  const live = followLive(endpoint ? undefined : backend.client, signal)

  function publish(changes: Partial<NotesState> = {}): void {
    const saved = [...known.values()].flatMap(({ annotation, deleted }) =>
      deleted ? [] : annotation,
    )
    const annotations = [...saved, ...outbox.queued.get()]
    state.set({
      ...state.get(),
      annotations,
      runs: [...runs.values()].filter(isOpenRun),
      ...changes,
    })
  }

  function apply({ annotation, deleted = false, run, data }: Change): void {
    if (known.delete(data?.id ?? '')) publish()
    if (!annotation && !run) return live.refresh()
    const before = annotation ? known.get(annotation.id)?.annotation : undefined
    // An answer to a request can arrive after the stream has brought a later version.
    if (annotation && !(before && before.updatedAt > annotation.updatedAt)) {
      known.set(annotation.id, { annotation, deleted })
      if (!deleted) announce(emit, before, annotation)
    }
    if (run) runs.set(run.name, run)
    publish()
  }

  const outbox = createOutbox<Blob>(
    { backend, entries: shelf('outbox'), toDataUrl },
    (annotation) => known.has(annotation.id) || apply({ annotation }),
  )
  outbox.queued.subscribe(publish)

  function onSnapshot({ scope, me, annotations, runs: all }: Snapshot): void {
    failures = 0
    if (state.get().connection !== 'connecting') {
      for (const annotation of annotations)
        announce(emit, known.get(annotation.id)?.annotation, annotation)
    }
    known = new Map(
      annotations.map((annotation) => [annotation.id, { annotation, deleted: false }]),
    )
    runs = new Map(all.map((run) => [run.name, run]))
    publish({ connection: 'live', scope, me })
    live.refresh()
    if (document.hidden && backend.client) stream.abort()
    outbox.flush().catch((error: Error) => emit('error', error))
  }

  // A browser allows six connections to a server, so a hidden tab gives its stream up.
  function connect(): void {
    stream.abort()
    if (
      signal.aborted ||
      (document.hidden && backend.client && state.get().connection !== 'connecting')
    )
      return
    const current = (stream = new AbortController()).signal
    const retry = (): void => {
      if (current.aborted) return
      publish({ connection: 'offline' })
      const timer = setTimeout(
        connect,
        Math.min(RETRY_MS * (endpoint ? (failures += 1) : 1), LONGEST_RETRY_MS),
      )
      current.addEventListener('abort', () => clearTimeout(timer))
    }
    backend.follow(current, onSnapshot, apply).then(retry, retry)
  }
  document.addEventListener('visibilitychange', connect, { signal })
  signal.addEventListener('abort', connect)
  connect()

  return {
    ...state,
    live,
    reconnect: connect,
    outbox: {
      ...outbox,
      async send(submission, picture) {
        const annotation = await outbox.send(submission, picture)
        // The stream may look alive while requests fail. A new one sends the queue when it opens.
        if (outbox.queued.get().length > 0 && state.get().connection === 'live') connect()
        return annotation
      },
    },
    async act(id, act) {
      const annotation = await backend.act(id, act)
      apply({ annotation, deleted: act.verb === 'delete' })
      return annotation
    },
  }
}
