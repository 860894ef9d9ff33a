import { toAgentEventType, type AgentEvent } from '../../model/runs/event.ts'
import { annotationItem } from '../../model/runs/item.ts'
import { availableTo } from '../../model/runs/run-assignment.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import type { LogEntry } from '../../project/store/event-log.ts'
import type { Store } from '../../project/store/store.ts'
import { editItems, listEdits } from './read-feedback.ts'
import { logEditEvent } from './edit-events.ts'

/** If no agent receives the user's "All good" within this time, it expires, so that it cannot end a later review. */
const REVIEW_END_TTL_MS = 10 * 60 * 1000
const REVIEW_EVENTS = ['review.ended', 'review.left', 'annotation.created'] as const

/**
 * Returns, oldest first, the event at which each annotation began to wait for the agent. Delivering them in this order
 * means that an agent that resumes with `after` skips none.
 */
function waitStartEvents(history: LogEntry[]): LogEntry[] {
  const since = new Map<string | null, LogEntry>()
  for (const entry of history) {
    const { annotationId: id, actor, type } = entry
    const listenerType = toAgentEventType(entry)
    // If an annotation still waits for the agent after its reply, as when a task fails, the wait counts from the reply.
    const isAnswer =
      listenerType === 'annotation.resolved' || (actor === 'agent' && type !== 'annotation.started')
    const begins =
      listenerType === 'annotation.created' || (listenerType && !needsAgentAction(since.get(id)))
    if (!since.has(id) || isAnswer || begins) since.set(id, entry)
  }
  return [...since.values()].toSorted((a, b) => a.seq - b.seq)
}

function needsAgentAction(entry: LogEntry | undefined): boolean {
  const listenerType = entry && toAgentEventType(entry)
  return listenerType !== undefined && listenerType !== 'annotation.resolved'
}

/** Returns the note that has waited longest for an agent, even one that an agent began, as it may have crashed. */
async function oldestAnnotation(store: Store): Promise<AgentEvent | undefined> {
  const runs = await store.listRuns()
  for (const entry of waitStartEvents(await store.listWaitingEntries())) {
    const [annotation] = approvedOnly(await store.listAnnotations({ id: entry.annotationId ?? '' }))
    if (!annotation || (annotation.status === 'working' && annotation.run)) continue
    if (availableTo(undefined, [annotationItem(annotation)], runs).length === 0) continue
    const other = entry.type === 'annotation.created' ? entry.type : 'annotation.reopened'
    const type = (needsAgentAction(entry) && toAgentEventType(entry)) || other
    return { seq: entry.seq, type, annotation }
  }
  return undefined
}

async function oldestEdit(project: Project): Promise<AgentEvent | undefined> {
  const events: AgentEvent[] = []
  for (const { edit } of await editItems(project.store, await listEdits(project))) {
    if (!edit) continue
    const seq = await logEditEvent(project.store, edit)
    events.push({ seq, type: 'edit.detected', annotation: null, edit })
  }
  return events.toSorted((a, b) => a.seq - b.seq)[0]
}

async function undeliveredReviewEnd(store: Store): Promise<AgentEvent | undefined> {
  // If the user ended a live review and then wrote a note, the review goes on, so the agent is not told that it ended.
  const latest = await store.listLatestEntries([...REVIEW_EVENTS], 100)
  const last = latest.find(({ type, actor }) => type === 'review.left' || actor === 'person')
  if (last?.type !== 'review.ended' || Date.now() - Date.parse(last.createdAt) > REVIEW_END_TTL_MS)
    return undefined
  return { seq: last.seq, type: last.type, annotation: null }
}

/** Returns the item that has waited longest for the agent or, if there is none, an undelivered end of review. */
export async function oldestWaitingItem(project: Project): Promise<AgentEvent | undefined> {
  const items = [await oldestAnnotation(project.store), await oldestEdit(project)]
  const [oldest] = items.filter((it) => it !== undefined).toSorted((a, b) => a.seq - b.seq)
  return oldest ?? undeliveredReviewEnd(project.store)
}
