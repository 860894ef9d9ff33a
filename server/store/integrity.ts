import { sql } from 'kysely'
import { messageOf, PinloopError } from '../../model/error.ts'
import { isSqlite } from './dialect.ts'
import type { Db } from './tables.ts'

/** Reads every page of the file. It runs as a write, so it also shows that the store takes one. */
export async function checkIntegrity(db: Db): Promise<void> {
  // Postgres looks after its own files.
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
