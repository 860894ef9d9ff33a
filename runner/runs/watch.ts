import { setTimeout as sleep } from 'node:timers/promises'
import { PinloopError } from '../../model/error.ts'
import { annotationItem, type Item } from '../../model/item.ts'
import { isOpenRun, type Run } from '../../model/run.ts'
import { approvedOnly } from '../../model/thread.ts'
import type { Project } from '../../server/project/project.ts'
import type { Store } from '../../server/store/store.ts'
import { planRun, type RunRequest } from './plan.ts'
import { startRun, type RunOptions, type StartedRuns } from './start.ts'

const POLL_MS = 500
/** Feedback has settled once it has stayed the same for this long. */
const SETTLE_MS = 1500

type WatchOptions = RunOptions & {
  signal: AbortSignal
  /** Told after each pass, with its run if it had anything to do. */
  onIdle: (run: Run | undefined) => void
}

/** An agent's own follow-ups wake nothing, or a chain of them would never end. */
function isPersons({ annotation }: Item): boolean {
  return !annotation?.cause || annotation.messages.some(({ author }) => author.kind === 'person')
}

/** Reopening an annotation asks for another try. A discard does not, even of what an earlier call did. */
async function followReopenings(store: Store, after: number, tried: Set<string>): Promise<number> {
  const events = await store.eventsAfter(after)
  for (const { type, actor, annotation } of events) {
    const [item] =
      type === 'annotation.reopened' && annotation
        ? approvedOnly([annotation]).map(annotationItem)
        : []
    if (item && actor === 'person') tried.delete(item.version)
    else if (item && annotation?.messages.at(-1)?.author.kind === 'agent') tried.add(item.version)
  }
  const last = events.at(-1)?.seq
  return last === undefined ? after : followReopenings(store, last, tried)
}

/** Runs, then again whenever a person's feedback has arrived and settled. Gives the last run. */
export async function watch(
  project: Project,
  request: RunRequest,
  options: WatchOptions,
): Promise<Run | null> {
  const { store } = project
  const { signal, onIdle } = options
  const tried = new Set<string>()
  let seq = await store.lastSeq()
  let last = null as Run | null

  /** The name holds until its run is closed. */
  async function requestNow(): Promise<RunRequest> {
    const isClosed = last !== null && !isOpenRun(await store.getRun(last.name))
    if (isClosed) request = { ...request, name: undefined }
    return request
  }

  async function untilSettled(): Promise<void> {
    for (
      let seen = '', since = 0;
      !signal.aborted;
      await sleep(POLL_MS, null, { signal }).catch(() => null)
    ) {
      seq = await followReopenings(store, seq, tried)
      const { items } = await planRun(project, await requestNow(), { tried, current: last?.name })
      const now = items
        .filter(isPersons)
        .map(({ version }) => version)
        .join('\n')
      if (now !== seen) [seen, since] = [now, Date.now()]
      else if (now && Date.now() - since >= SETTLE_MS) return
    }
  }

  while (!signal.aborted) {
    const started: StartedRuns | null = await startRun(project, await requestNow(), {
      ...options,
      tried,
      current: last?.name,
    }).catch((error: unknown) => {
      // The run is being accepted or discarded at this moment.
      if (last && error instanceof PinloopError && error.code === 'conflict') return null
      throw error
    })
    const ended: Awaited<StartedRuns['finished']> | undefined = await started?.finished
    const run: Run | undefined = ended?.runs[0]
    last = run ?? last
    if (ended?.fatal || signal.aborted) break
    onIdle(run)
    await untilSettled()
  }
  return last && store.getRun(last.name)
}
