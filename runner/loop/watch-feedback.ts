import { isError } from '../../model/error.ts'
import { annotationItem, type Item } from '../../model/runs/item.ts'
import { isOpenRun, type Run } from '../../model/runs/run.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import { pause } from '../../project/system/pause.ts'
import { planRun, type RunRequest } from './plan-run.ts'
import { startRun, type RunOptions, type StartedRuns } from './start-run.ts'

const POLL_MS = 500
/** Watch mode starts a run once the pending feedback has been unchanged for this long. */
const DEBOUNCE_MS = 1500

type WatchOptions = RunOptions & {
  signal: AbortSignal
  /** Called after each pass of watch mode, with the run, or undefined if there was nothing to do. */
  onIdle: (run: Run | undefined) => void
}

/** Whether the user wrote or replied to an item. Notes that an agent adds must not start runs, or runs could loop. */
function isFromUser({ annotation }: Item): boolean {
  return !annotation?.cause || annotation.messages.some(({ author }) => author.kind === 'person')
}

/**
 * Updates the set of items already tried from the events after number `after`, and returns the last event's number. A
 * note that the user reopened is tried again. One that a discard reopened is not, even if its run predates watch mode.
 */
async function trackReopenings(store: Store, after: number, tried: Set<string>): Promise<number> {
  const events = await store.eventsAfter(after)
  for (const { type, actor, annotation } of events) {
    if (type !== 'annotation.reopened' || !annotation) continue
    const [item] = approvedOnly([annotation]).map(annotationItem)
    if (item && actor === 'person') tried.delete(item.version)
    else if (item && annotation.messages.at(-1)?.author.kind === 'agent') tried.add(item.version)
  }
  const last = events.at(-1)?.seq
  return last === undefined ? after : trackReopenings(store, last, tried)
}

/** Watch mode: starts a run, and another whenever new user feedback stops changing. Returns the last run. */
export async function watchFeedback(
  project: Project,
  request: RunRequest,
  options: WatchOptions,
): Promise<Run | null> {
  const { store } = project
  const { signal, onIdle } = options
  const tried = new Set<string>()
  let seq = await store.lastSeq()
  let last = null as Run | null

  /** Returns the options for watch mode's next run, dropping the user's run name once that run is closed. */
  async function currentRequest(): Promise<RunRequest> {
    const isClosed = last !== null && !isOpenRun(await store.getRun(last.name))
    if (isClosed) request = { ...request, name: undefined }
    return request
  }

  async function startPass(): Promise<StartedRuns | null> {
    const limited = { ...options, tried, current: last?.name }
    return startRun(project, await currentRequest(), limited).catch((error: unknown) => {
      // A conflict here means that the run is being accepted or discarded right now, so skip this pass.
      if (last && isError(error, 'conflict')) return null
      throw error
    })
  }

  async function waitForFeedback(): Promise<void> {
    let [previous, since] = ['', 0]
    while (!signal.aborted) {
      seq = await trackReopenings(store, seq, tried)
      const limits = { tried, current: last?.name }
      const { items } = await planRun(project, await currentRequest(), limits)
      const versions = items.filter(isFromUser).map(({ version }) => version)
      const now = versions.join('\n')
      if (now !== previous) [previous, since] = [now, Date.now()]
      else if (now && Date.now() - since >= DEBOUNCE_MS) return
      await pause(POLL_MS, signal)
    }
  }

  while (!signal.aborted) {
    const started = await startPass()
    const ended = await started?.finished
    const run = ended?.runs[0]
    last = run ?? last
    if (ended?.fatal || signal.aborted) break
    onIdle(run)
    await waitForFeedback()
  }
  return last && store.getRun(last.name)
}
