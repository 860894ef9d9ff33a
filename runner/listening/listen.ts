import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { debugError } from '../../model/debug.ts'
import { ignoreError } from '../../model/error.ts'
import { heardAs, type Heard, type PinloopEvent } from '../../model/event.ts'
import { annotationItem } from '../../model/item.ts'
import { availableTo } from '../../model/ownership.ts'
import { approvedOnly, needsAgent } from '../../model/thread.ts'
import type { Project } from '../../server/project/project.ts'
import type { Store } from '../../server/store/store.ts'
import { listEdits } from '../feedback.ts'
import { createLocator } from '../tasks/locate.ts'
import { watchEdits } from './edit-events.ts'
import { oldestWaiting } from './waiting.ts'

const HEARTBEAT_MS = 1000
const PRESENT_MS = 3000

type Request = { after?: number | undefined; timeout?: number | undefined }

async function stayPresent(store: Store, signal: AbortSignal): Promise<void> {
  const id = randomUUID()
  do await store.renewListener(id, PRESENT_MS)
  while (await sleep(HEARTBEAT_MS, true, { signal }).catch(ignoreError('AbortError')))
  await store.removeListener(id)
}

/**
 * Restarts the agent session's clock for an annotation. The agent is about to receive the whole thread, so the messages
 * so far must not count as missed when it replies.
 */
function noteAsRead(store: Store, id: string): Promise<void> {
  return store.transaction(async (tx) => {
    const stint = (await tx.listStints()).find((it) => it.id === id)
    if (stint) await tx.setStint({ ...stint, startedAt: new Date().toISOString() })
  })
}

async function toHeard(project: Project, event: PinloopEvent): Promise<Heard | undefined> {
  const { seq, data } = event
  const type = heardAs(event)
  if (!type) return undefined
  if (type === 'review.ended') return { seq, type, annotation: null }
  if (type === 'edit.detected') {
    const edit = (await listEdits(project)).find(({ path }) => path === data?.path)
    return edit && { seq, type, annotation: null, edit }
  }
  const { store } = project
  const [annotation] = approvedOnly(await store.listAnnotations({ id: event.annotation?.id ?? '' }))
  if (!annotation || annotation.held) return undefined
  if (event.type === 'annotation.restored' && !needsAgent(annotation)) return undefined
  // An annotation that is bound to an open run is left to that run, and is not sent to the listening agent.
  const isFree = availableTo(undefined, [annotationItem(annotation)], await store.listRuns())
  return isFree.length > 0 ? { seq, type, annotation } : undefined
}

/**
 * Returns the first event after `after` that concerns a listening agent, and waits for one if necessary. Calls
 * `onCaughtUp` just before it starts to wait.
 */
async function nextHeard(
  project: Project,
  after: number,
  signal: AbortSignal,
  onQuiet: () => void,
): Promise<Heard | undefined> {
  async function firstOf(events: PinloopEvent[]): Promise<Heard | undefined> {
    for (const event of events) {
      const heard = await toHeard(project, event)
      if (heard) return heard
    }
    return undefined
  }
  let seq = after
  for (let events; (events = await project.store.eventsAfter(seq)).length > 0;) {
    const heard = await firstOf(events)
    if (heard) return heard
    seq = events.at(-1)?.seq ?? seq
  }
  onQuiet()
  for await (const events of project.store.followEvents(seq, signal)) {
    const heard = await firstOf(events)
    if (heard) return heard
  }
  return undefined
}

/**
 * Waits for the user's next note, reply, edit or end of review. Returns null on timeout or if the caller disconnects.
 */
export async function listen(
  project: Project,
  { after, timeout }: Request,
  gone?: AbortSignal,
): Promise<Heard | null> {
  const { store, layout } = project
  const end = new AbortController()
  const signal = AbortSignal.any([end.signal, ...(gone ? [gone] : [])])
  const timer = timeout === undefined ? undefined : setTimeout(() => end.abort(), timeout * 1000)
  let present: Promise<unknown> | undefined
  function beginWaiting(): void {
    present = stayPresent(store, signal).catch(debugError)
    // The edit watcher runs in the background, so its failure (an invalid config, say) does not end the wait for notes.
    project.waitUntil(watchEdits(project, signal))
  }
  try {
    const from = after ?? (await store.lastSeq())
    const heard =
      (after === undefined ? await oldestWaiting(project) : undefined) ??
      (await nextHeard(project, from, signal, beginWaiting))
    if (heard?.type === 'review.ended') await store.appendEvent('review.left', 'agent')
    if (!heard?.annotation) return heard ?? null
    await noteAsRead(store, heard.annotation.id)
    const { annotation } = await createLocator(store, layout.root)(heard.annotation)
    return { ...heard, annotation }
  } finally {
    clearTimeout(timer)
    end.abort()
    await present
  }
}
