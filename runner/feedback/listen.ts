import { randomUUID } from 'node:crypto'
import { debugError } from '../../model/debug.ts'
import { toAgentEventType, type AgentEvent, type PinloopEvent } from '../../model/runs/event.ts'
import { annotationItem } from '../../model/runs/item.ts'
import { availableTo } from '../../model/runs/run-assignment.ts'
import { approvedOnly, needsAgent } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import { pause } from '../../project/system/pause.ts'
import { listEdits } from './read-feedback.ts'
import { createLocator } from '../tasks/locate-annotation.ts'
import { watchEdits } from './edit-events.ts'
import { oldestWaitingItem } from './backlog.ts'

const HEARTBEAT_MS = 1000
const LISTENER_TTL_MS = 3000

type ListenRequest = { after?: number | undefined; timeout?: number | undefined }

async function sendHeartbeats(store: Store, signal: AbortSignal): Promise<void> {
  const id = randomUUID()
  do await store.renewListener(id, LISTENER_TTL_MS)
  while (await pause(HEARTBEAT_MS, signal))
  await store.removeListener(id)
}

/**
 * Resets the time at which a listening agent began work on an annotation. The agent is about to receive the whole
 * thread, so the messages so far must not count as missed when it replies.
 */
function markThreadRead(store: Store, id: string): Promise<void> {
  return store.transaction(async (tx) => {
    const session = (await tx.listAgentSessions()).find((it) => it.id === id)
    if (session) await tx.setAgentSession({ ...session, startedAt: new Date().toISOString() })
  })
}

async function toListenerEvent(
  project: Project,
  event: PinloopEvent,
): Promise<AgentEvent | undefined> {
  const { seq, data } = event
  const type = toAgentEventType(event)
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

/** Returns the first event after `after` for a listening agent. Calls `onCaughtUp` if it has to wait for one. */
async function nextListenerEvent(
  project: Project,
  after: number,
  signal: AbortSignal,
  onCaughtUp: () => void,
): Promise<AgentEvent | undefined> {
  async function firstOf(events: PinloopEvent[]): Promise<AgentEvent | undefined> {
    for (const event of events) {
      const listenerEvent = await toListenerEvent(project, event)
      if (listenerEvent) return listenerEvent
    }
    return undefined
  }
  let seq = after
  for (let events; (events = await project.store.eventsAfter(seq)).length > 0;) {
    const listenerEvent = await firstOf(events)
    if (listenerEvent) return listenerEvent
    seq = events.at(-1)?.seq ?? seq
  }
  onCaughtUp()
  for await (const events of project.store.followEvents(seq, signal)) {
    const listenerEvent = await firstOf(events)
    if (listenerEvent) return listenerEvent
  }
  return undefined
}

/** Waits for the user's next note, reply, edit or end of review. Null on timeout or if the caller disconnects. */
export async function listen(
  project: Project,
  { after, timeout }: ListenRequest,
  disconnected?: AbortSignal,
): Promise<AgentEvent | null> {
  const { store, layout } = project
  const end = new AbortController()
  const signal = AbortSignal.any([end.signal, ...(disconnected ? [disconnected] : [])])
  const timer = timeout === undefined ? undefined : setTimeout(() => end.abort(), timeout * 1000)
  let heartbeats: Promise<unknown> | undefined
  function beginWaiting(): void {
    heartbeats = sendHeartbeats(store, signal).catch(debugError)
    // The edit watcher runs in the background, so its failure (an invalid config, say) does not end the wait for notes.
    project.waitUntil(watchEdits(project, signal))
  }
  try {
    const from = after ?? (await store.lastSeq())
    const listenerEvent =
      (after === undefined ? await oldestWaitingItem(project) : undefined) ??
      (await nextListenerEvent(project, from, signal, beginWaiting))
    if (listenerEvent?.type === 'review.ended') await store.appendEvent('review.left', 'agent')
    if (!listenerEvent?.annotation) return listenerEvent ?? null
    await markThreadRead(store, listenerEvent.annotation.id)
    const { annotation } = await createLocator(store, layout.root)(listenerEvent.annotation)
    return { ...listenerEvent, annotation }
  } finally {
    clearTimeout(timer)
    end.abort()
    await heartbeats
  }
}
