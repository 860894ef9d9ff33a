import type { Selectable } from 'kysely'
import type { Author } from '../../model/annotations/annotation.ts'
import type { EventData, EventType, PinloopEvent } from '../../model/runs/event.ts'
import { fromJson, type Db, type Tables } from '../database/tables.ts'

/** The most events that one query reads from the log. */
export const PAGE_SIZE = 200

export type LogEntry = Pick<PinloopEvent, 'seq' | 'type' | 'actor' | 'data'> & {
  annotationId: string | null
  runName: string | null
  createdAt: string
}

type Subject = { annotation_id?: string; run?: string; data?: EventData | undefined }

export function toEntry(row: Selectable<Tables['events']>): LogEntry {
  const { seq, type, actor, data } = row
  return {
    seq,
    type,
    actor,
    ...(data && { data: fromJson<EventData>(data) }),
    annotationId: row.annotation_id,
    runName: row.run,
    createdAt: row.created_at,
  }
}

/** Appends an event to the log and returns its number. Call this in the transaction that makes the logged change. */
export async function appendEvent(
  db: Db,
  type: EventType,
  actor: Author['kind'],
  { data, ...subject }: Subject = {},
): Promise<number> {
  const created = { data: data && JSON.stringify(data), created_at: new Date().toISOString() }
  const { seq } = await db
    .insertInto('events')
    .values({ type, actor, ...subject, ...created })
    .returning('seq')
    .executeTakeFirstOrThrow()
  return seq
}
