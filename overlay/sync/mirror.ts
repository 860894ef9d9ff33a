import { createParser } from 'eventsource-parser'
import type { Annotation } from '../../model/annotation.ts'
import type { PinloopEvent } from '../../model/event.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import type { Scope } from '../../model/scope.ts'
import { isClosed } from '../../model/thread.ts'
import { observable, type Observable } from '../observable.ts'
import type { Client } from './client.ts'

const RETRY_MS = 1000

export type Mirrored = {
  connection: 'connecting' | 'live' | 'offline'
  scope: Scope
  /** Those that have a pin: open, in work, or done in a run that awaits its verdict. */
  annotations: Annotation[]
  /** Those neither accepted nor discarded. */
  runs: Run[]
}

export type Mirror = Observable<Mirrored> & { add: (annotation: Annotation) => void }

function upsert<Item>(items: Item[], item: Item | null, keyOf: (item: Item) => string): Item[] {
  if (!item) return items
  const index = items.findIndex((it) => keyOf(it) === keyOf(item))
  return index === -1 ? [...items, item] : items.with(index, item)
}

function applyEvent(state: Mirrored, event: Pick<PinloopEvent, 'annotation' | 'run'>): Mirrored {
  const runs = upsert(state.runs, event.run, (run) => run.name).filter(isOpenRun)
  const annotations = upsert(state.annotations, event.annotation, ({ id }) => id).filter(
    (annotation) => !isClosed(annotation) || runs.some(({ name }) => name === annotation.run),
  )
  return { ...state, runs, annotations }
}

/** Keeps a copy of what the overlay shows in step with the server. */
export function createMirror(client: Client): Mirror {
  const state = observable<Mirrored>({
    connection: 'connecting',
    scope: 'owner',
    annotations: [],
    runs: [],
  })
  let stop = new AbortController()

  async function follow(signal: AbortSignal): Promise<void> {
    // The stream opens before the lists are read, so no change falls between them.
    const { body } = await client.send('/events', { signal })
    const { scope } = await client.session()
    const { annotations } = await client.get<{ annotations: Annotation[] }>(
      '/annotations?active=true',
    )
    const { runs } = scope === 'owner' ? await client.get<{ runs: Run[] }>('/runs') : { runs: [] }
    state.set({ connection: 'live', scope, annotations, runs: runs.filter(isOpenRun) })

    const parser = createParser({
      onEvent: ({ data }) => state.set(applyEvent(state.get(), JSON.parse(data) as PinloopEvent)),
    })
    const sink = new WritableStream<string>({ write: (text) => parser.feed(text) })
    await body?.pipeThrough(new TextDecoderStream()).pipeTo(sink)
  }

  // A browser allows six connections to a server, so a hidden tab gives its stream up.
  function connect(): void {
    stop.abort()
    if (document.hidden) return
    const { signal } = (stop = new AbortController())
    const retry = (): void => {
      if (signal.aborted) return
      state.set({ ...state.get(), connection: 'offline' })
      setTimeout(() => signal.aborted || connect(), RETRY_MS)
    }
    follow(signal).then(retry, retry)
  }
  document.addEventListener('visibilitychange', connect)
  connect()

  return {
    ...state,
    add(annotation) {
      // The stream may have brought a later version already.
      if (state.get().annotations.some(({ id }) => id === annotation.id)) return
      state.set(applyEvent(state.get(), { annotation, run: null }))
    },
  }
}
