import type { Annotation } from '../annotations/annotation.ts'
import type { Edit } from './edit.ts'
import type { Run } from './run.ts'

export type EventType =
  | 'annotation.created'
  | 'annotation.held'
  | 'annotation.updated'
  | 'annotation.deleted'
  | 'annotation.restored'
  | 'annotation.erased'
  | 'annotation.approved'
  | 'annotation.started'
  | 'annotation.resolved'
  | 'annotation.rejected'
  | 'annotation.reopened'
  | 'message.added'
  | 'edit.detected'
  | 'run.started'
  | 'run.progressed'
  | 'run.finished'
  | 'run.accepted'
  | 'run.discarded'
  | 'review.ended'
  | 'review.left'
  | 'listening.changed'
  | 'remark.added'
  | 'page.reload'
  | 'page.called'
  | 'inbox.changed'

export type EventData = {
  /** The id of an annotation that was erased. */
  id?: string
  /** For a `remark.added` event: a line of progress that an agent shows in the app's open pages. */
  text?: string
  /** For a detected edit: the file's path, and the version of the edit. */
  path?: string
  version?: string
  /** Set if this event, a change to an annotation or its approval, gave agents a note or reply that none has read. */
  words?: 'note' | 'reply'
  /** True if this event's note or reply awaits approval. Agents are then notified by the later approval event. */
  unapproved?: boolean
}

/** An entry of the event log, with the current state of its annotation or run (not the state at the event's time). */
export type PinloopEvent = {
  seq: number
  type: EventType
  actor: 'person' | 'agent'
  annotation: Annotation | null
  /** True if the annotation is currently deleted. Only the `restore` operation can still access it. */
  deleted: boolean
  run: Run | null
  data?: EventData
}

export const AGENT_EVENT_TYPES = [
  'annotation.created',
  'message.added',
  'annotation.resolved',
  'annotation.reopened',
  'edit.detected',
  'review.ended',
] as const

type AgentEventType = (typeof AGENT_EVENT_TYPES)[number]

/** The event that an agent receives from `pinloop listen`. */
export type AgentEvent = {
  seq: number
  type: AgentEventType
  annotation: Annotation | null
  edit?: Edit | undefined
}

/** Returns the event type that `pinloop listen` reports for a logged event. Undefined if none, as for agents' acts. */
export function toAgentEventType(
  event: Pick<PinloopEvent, 'type' | 'actor' | 'data'>,
): AgentEventType | undefined {
  const { type, actor, data } = event
  if (actor !== 'person' || data?.unapproved) return undefined
  if (type === 'annotation.approved' && data?.words === 'note') return 'annotation.created'
  if (data?.words) return 'message.added'
  if (type === 'annotation.restored') return 'annotation.reopened'
  if (type === 'annotation.rejected') return 'annotation.resolved'
  return AGENT_EVENT_TYPES.find((it) => it === type)
}
