import type { Annotation } from './annotation.ts'
import type { Run } from './run.ts'

export type EventType =
  | 'annotation.created'
  | 'annotation.updated'
  | 'annotation.deleted'
  | 'annotation.restored'
  | 'annotation.approved'
  | 'annotation.started'
  | 'annotation.resolved'
  | 'annotation.rejected'
  | 'annotation.reopened'
  | 'message.added'
  | 'run.started'
  | 'run.progressed'
  | 'run.finished'
  | 'run.accepted'
  | 'run.discarded'

/** An entry of the event log, with its subject as it is when the entry is read. */
export type PinloopEvent = {
  seq: number
  type: EventType
  actor: 'person' | 'agent'
  annotation: Annotation | null
  /** The annotation is deleted now, and only `restore` reaches it. */
  deleted: boolean
  run: Run | null
}
