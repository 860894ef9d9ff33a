import type { EventType, PinloopEvent } from '../../model/runs/event.ts'
import { listAnnotations } from './annotation-reads.ts'
import { PAGE_SIZE, toEntry, type LogEntry } from './event-log.ts'
import { getRun } from './runs.ts'
import type { Db } from '../database/tables.ts'

/** The largest value of a Postgres `integer`. A larger `seq` in a query would be an error. */
const LAST_SEQ = 2 ** 31 - 1

/** An event with the key of its annotation's sender. The key decides who may see the event, and no client gets it. */
export type LoggedEvent = PinloopEvent & { reporter: string | undefined }

/** Returns the next page of events after `seq`, each with the current state of its annotation or run. */
export async function eventsAfter(db: Db, seq: number): Promise<LoggedEvent[]> {
  const rows = await db
    .selectFrom('events')
    .leftJoin('annotations', 'annotations.id', 'events.annotation_id')
    .selectAll('events')
    .select(['annotations.reporter', 'annotations.deleted'])
    .where('seq', '>', Math.min(seq, LAST_SEQ))
    .orderBy('seq')
    .limit(PAGE_SIZE)
    .execute()
  const ids = rows.flatMap((row) => row.annotation_id ?? [])
  const found = ids.length > 0 ? await listAnnotations(db, { ids, withDeleted: true }) : []
  const annotations = new Map(found.map((it) => [it.id, it]))
  const events: LoggedEvent[] = []
  for (const row of rows) {
    const { annotationId, runName, createdAt: _createdAt, ...entry } = toEntry(row)
    events.push({
      ...entry,
      annotation: annotations.get(annotationId ?? '') ?? null,
      deleted: row.deleted === 1,
      run: runName ? await getRun(db, runName) : null,
      reporter: row.reporter ?? undefined,
    })
  }
  return events
}

export async function lastSeq(db: Db): Promise<number> {
  const { seq } = await db
    .selectFrom('events')
    .select(({ fn }) => fn.max<number | null>('seq').as('seq'))
    .executeTakeFirstOrThrow()
  return seq ?? 0
}

export async function getEventTime(db: Db, seq: number): Promise<string | null> {
  const row = await db
    .selectFrom('events')
    .select('created_at')
    .where('seq', '=', Math.min(seq, LAST_SEQ))
    .executeTakeFirst()
  return row?.created_at ?? null
}

/** Lists the latest log entries of the given types, newest first. */
export async function listLatestEntries(
  db: Db,
  types: EventType[],
  limit = 1,
): Promise<LogEntry[]> {
  const rows = await db
    .selectFrom('events')
    .selectAll()
    .where('type', 'in', types)
    .orderBy('seq', 'desc')
    .limit(limit)
    .execute()
  return rows.map(toEntry)
}

/** Lists the log entries of all annotations that are waiting for the agent, oldest first. */
export async function listWaitingEntries(db: Db): Promise<LogEntry[]> {
  const waiting = db
    .selectFrom('annotations')
    .select('id')
    .where((is) => is.and({ waiting_on: 'agent', approved: 1, held: 0, deleted: 0 }))
  const rows = await db
    .selectFrom('events')
    .selectAll()
    .where('annotation_id', 'in', waiting)
    .orderBy('seq')
    .execute()
  return rows.map(toEntry)
}
