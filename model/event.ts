import type { Annotation } from './annotation.ts'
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
  /** The annotation that was erased. */
  id?: string
  /** A remark. */
  text?: string
  /** A detected edit's file, and which version of the edit it was. */
  path?: string
  version?: string
  /** The update or approval brought words that no agent has read. */
  words?: 'note' | 'reply'
  /** The words wait for approval, whose event will stand for them. */
  unapproved?: boolean
}

/** An entry of the event log, with its subject as it is when the entry is read. */
export type PinloopEvent = {
  seq: number
  type: EventType
  actor: 'person' | 'agent'
  annotation: Annotation | null
  /** The annotation is deleted now, and only `restore` reaches it. */
  deleted: boolean
  run: Run | null
  data?: EventData
}

export const HEARD_TYPES = [
  'annotation.created',
  'message.added',
  'annotation.resolved',
  'annotation.reopened',
  'edit.detected',
  'review.ended',
] as const

export type HeardType = (typeof HEARD_TYPES)[number]

/** What a listening agent is given. */
export type Heard = {
  seq: number
  type: HeardType
  annotation: Annotation | null
  edit?: Edit | undefined
}

/** What an event is to a listening agent, if anything. Its own actions are nothing. */
export function heardAs({
  type,
  actor,
  data,
}: Pick<PinloopEvent, 'type' | 'actor' | 'data'>): HeardType | undefined {
  if (actor !== 'person' || data?.unapproved) return undefined
  if (type === 'annotation.approved' && data?.words === 'note') return 'annotation.created'
  if (data?.words) return 'message.added'
  if (type === 'annotation.restored') return 'annotation.reopened'
  if (type === 'annotation.rejected') return 'annotation.resolved'
  return HEARD_TYPES.find((it) => it === type)
}
