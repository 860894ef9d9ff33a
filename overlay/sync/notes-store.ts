import type { Annotation } from '../../model/annotations/annotation.ts'
import { isOpenRun, type Run } from '../../model/runs/run.ts'
import type { Scope } from '../../model/access-scope.ts'
import type { BootContext } from '../page/boot-context.ts'
import { toDataUrl } from '../page/image-files.ts'
import { observable, type Observable } from '../observable.ts'
import type { Emit } from '../public-api.ts'
import type { AnnotationAction, Backend, BackendChange, BackendSnapshot } from './backend.ts'
import { watchLiveReview, type LiveFeed } from './live-review-state.ts'
import { createOutbox, type Outbox } from './outbox.ts'
import { openKeyValueStore } from '../storage/browser-storage.ts'
import { stayConnected } from './stay-connected.ts'

const RETRY_MS = 1000
/** Retries to a team server back off up to this delay, since every visitor's widget retries. */
const LONGEST_RETRY_MS = 30_000

export type NotesState = {
  connection: 'connecting' | 'live' | 'offline'
  scope: Scope
  me?: BackendSnapshot['me']
  /** The saved annotations, oldest first, followed by those still queued for sending. */
  annotations: Annotation[]
  /** The runs that are neither accepted nor discarded. */
  runs: Run[]
}

export type Notes = Observable<NotesState> & {
  outbox: Outbox<Blob>
  live: LiveFeed
  /** Reconnects and reloads all annotations, for example after the user's identity has changed. */
  reconnect: () => void
  act: (id: string, act: AnnotationAction) => Promise<Annotation>
}

function emitChangeEvents(emit: Emit, before: Annotation | undefined, after: Annotation): void {
  if (!before) return emit('added', after)
  if (after.messages.length > before.messages.length) emit('replied', after)
  if (after.status === 'resolved' && before.status !== 'resolved') emit('resolved', after)
}

/** Maintains the overlay's copy of the annotations and runs, in sync with the backend. */
export function createNotes({ emit, signal, options }: BootContext, backend: Backend): Notes {
  const { endpoint } = options()
  let failures = 0
  const state = observable<NotesState>({
    connection: 'connecting',
    scope: endpoint ? 'submit' : 'owner',
    annotations: [],
    runs: [],
  })
  /** The annotations by id. A deleted one stays in the map, so that Undo restores it in the same position. */
  let known = new Map<string, { annotation: Annotation; deleted: boolean }>()
  let runs = new Map<string, Run>()
  const live = watchLiveReview(endpoint ? undefined : backend.client, signal)

  function publish(changes: Partial<NotesState> = {}): void {
    const saved = [...known.values()].flatMap((it) => (it.deleted ? [] : it.annotation))
    const annotations = [...saved, ...outbox.queued.get()]
    const openRuns = [...runs.values()].filter(isOpenRun)
    state.set({ ...state.get(), annotations, runs: openRuns, ...changes })
  }

  function apply({ annotation, deleted = false, run, data }: BackendChange): void {
    if (known.delete(data?.id ?? '')) publish()
    if (!annotation && !run) return live.refresh()
    const before = annotation ? known.get(annotation.id)?.annotation : undefined
    // Ignore a stale annotation: a response can arrive after the event stream has delivered a newer version.
    if (annotation && !(before && before.updatedAt > annotation.updatedAt)) {
      known.set(annotation.id, { annotation, deleted })
      if (!deleted) emitChangeEvents(emit, before, annotation)
    }
    if (run) runs.set(run.name, run)
    publish()
  }

  const outbox = createOutbox<Blob>(
    { backend, entries: openKeyValueStore('outbox'), toDataUrl },
    (annotation) => known.has(annotation.id) || apply({ annotation }),
  )
  outbox.queued.subscribe(publish)

  function onSnapshot({ scope, me, annotations, runs: all }: BackendSnapshot): void {
    failures = 0
    if (state.get().connection !== 'connecting') {
      for (const annotation of annotations)
        emitChangeEvents(emit, known.get(annotation.id)?.annotation, annotation)
    }
    known = new Map(annotations.map((it) => [it.id, { annotation: it, deleted: false }]))
    runs = new Map(all.map((run) => [run.name, run]))
    publish({ connection: 'live', scope, me })
    live.refresh()
    if (document.hidden && backend.client) connect()
    outbox.flush().catch((error: Error) => emit('error', error))
  }

  const connect = stayConnected(
    {
      follow: (attempt) => backend.follow(attempt, onSnapshot, apply),
      mayPause: () => Boolean(backend.client) && state.get().connection !== 'connecting',
      onLost() {
        publish({ connection: 'offline' })
        return Math.min(RETRY_MS * (endpoint ? (failures += 1) : 1), LONGEST_RETRY_MS)
      },
    },
    signal,
  )

  return {
    ...state,
    live,
    reconnect: connect,
    outbox: {
      ...outbox,
      async send(submission, picture) {
        const annotation = await outbox.send(submission, picture)
        // The event stream can look alive while requests fail. Reconnect, since that also resends the queued notes.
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
