import type { Selectable } from 'kysely'
import type { Author } from '../../model/annotation.ts'
import type { EventType } from '../../model/event.ts'
import type { Db, Tables } from './tables.ts'

const PAGE_SIZE = 200

/** Call it in the transaction that makes the change. */
export async function appendEvent(
  db: Db,
  type: EventType,
  actor: Author['kind'],
  subject: { annotation_id: string } | { run: string },
): Promise<void> {
  await db
    .insertInto('events')
    .values({ type, actor, ...subject, created_at: new Date().toISOString() })
    .execute()
}

export function eventsAfter(db: Db, seq: number): Promise<Selectable<Tables['events']>[]> {
  return db
    .selectFrom('events')
    .selectAll()
    .where('seq', '>', seq)
    .orderBy('seq')
    .limit(PAGE_SIZE)
    .execute()
}

export async function lastSeq(db: Db): Promise<number> {
  const { seq } = await db
    .selectFrom('events')
    .select(({ fn }) => fn.max<number | null>('seq').as('seq'))
    .executeTakeFirstOrThrow()
  return seq ?? 0
}
