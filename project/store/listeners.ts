import { appendEvent } from './event-log.ts'
import { timeFromNow, type Db } from '../database/tables.ts'

/** Marks an agent as listening for `forMs`. The mark expires, so a killed agent soon stops being counted. */
export async function renewListener(db: Db, id: string, forMs: number): Promise<void> {
  await db.deleteFrom('listeners').where('expires_at', '<', timeFromNow(0)).execute()
  const { numDeletedRows } = await db
    .deleteFrom('listeners')
    .where('id', '=', id)
    .executeTakeFirst()
  const listener = { id, expires_at: timeFromNow(forMs) }
  await db.insertInto('listeners').values(listener).execute()
  if (numDeletedRows === 0n) await appendEvent(db, 'listening.changed', 'agent')
}

export async function removeListener(db: Db, id: string): Promise<void> {
  await db.deleteFrom('listeners').where('id', '=', id).execute()
  await appendEvent(db, 'listening.changed', 'agent')
}

export async function countListeners(db: Db): Promise<number> {
  const active = db.selectFrom('listeners').select('id').where('expires_at', '>', timeFromNow(0))
  return (await active.execute()).length
}
