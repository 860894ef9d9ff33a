import { sql } from 'kysely'
import { messageOf, PinloopError } from '../../model/error.ts'
import { isSqlite } from '../database/dialect.ts'
import type { Db } from '../database/tables.ts'

/** Checks the SQLite file for corruption. The store runs this as a write, which also proves that it is writable. */
export async function checkIntegrity(db: Db): Promise<void> {
  // Postgres has no local file to check.
  if (!isSqlite(db)) return
  const verdict = await sql<{ quick_check: string }>`select * from pragma_quick_check limit 1`
    .execute(db)
    .then(({ rows }) => rows[0]?.quick_check, messageOf)
  if (verdict === 'ok') return
  throw new PinloopError(
    'failed',
    `The store is damaged (${verdict}). Restore .pinloop/pinloop.db, or move it away to start an empty one.`,
  )
}
