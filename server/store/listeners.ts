import { appendEvent } from './event-log.ts'
import { inMs, type Db } from './tables.ts'

/** An agent counts as listening for this long, so one that was killed soon does not. */
export async function renewListener(db: Db, id: string, forMs: number): Promise<void> {
  await db.deleteFrom('listeners').where('expires_at', '<', inMs(0)).execute()
  const { numDeletedRows } = await db
    .deleteFrom('listeners')
    .where('id', '=', id)
    .executeTakeFirst()
  await db
    .insertInto('listeners')
    .values({ id, expires_at: inMs(forMs) })
    .execute()
  if (numDeletedRows === 0n) await appendEvent(db, 'listening.changed', 'agent')
}

export async function removeListener(db: Db, id: string): Promise<void> {
  await db.deleteFrom('listeners').where('id', '=', id).execute()
  await appendEvent(db, 'listening.changed', 'agent')
}

export async function countListeners(db: Db): Promise<number> {
  const rows = await db
    .selectFrom('listeners')
    .select('id')
    .where('expires_at', '>', inMs(0))
    .execute()
  return rows.length
}
