import { PinloopError } from '../../../model/error.ts'
import type { Database } from '../dialect.ts'
import { createFirstTables } from './001-first-tables.ts'
import { addEditsAndReview } from './002-edits-and-review.ts'
import { addLiveReview } from './003-live-review.ts'
import { addTeam } from './004-team.ts'
import { addBuiltInEditor } from './005-built-in-editor.ts'
import { addLeftOutFiles } from './006-left-out-files.ts'
import type { Db } from '../tables.ts'

/** A migration's version is its position in this list, from 1. Never change or reorder a released migration. */
const MIGRATIONS = [
  createFirstTables,
  addEditsAndReview,
  addLiveReview,
  addTeam,
  addBuiltInEditor,
  addLeftOutFiles,
]

/** Returns the store's schema version. Throws, without writing anything, if a newer Pinloop wrote the store. */
export async function readVersion(db: Db): Promise<number> {
  const { version } = await db
    .selectFrom('migrations')
    .select(({ fn }) => fn.max<number | null>('version').as('version'))
    .executeTakeFirstOrThrow()
  if (version !== null && version > MIGRATIONS.length) {
    throw new PinloopError(
      'not-ready',
      `This store was written by a later Pinloop (format ${version}; this one reads up to ${MIGRATIONS.length}). Nothing was changed. Update the pinloop package.`,
    )
  }
  return version ?? 0
}

export async function migrate(
  database: Database,
  foundVersion: number,
  prepare?: (tx: Db) => Promise<void>,
): Promise<void> {
  if (foundVersion === MIGRATIONS.length) return
  await database.write(async (tx) => {
    await prepare?.(tx)
    await tx.schema
      .createTable('migrations')
      .ifNotExists()
      .addColumn('version', 'integer', (column) => column.primaryKey())
      .addColumn('applied_at', 'text', (column) => column.notNull())
      .execute()
    // Another process may have migrated while this one waited for the lock.
    let version = await readVersion(tx)
    for (const migration of MIGRATIONS.slice(version)) {
      await migration(tx)
      version += 1
      await tx
        .insertInto('migrations')
        .values({ version, applied_at: new Date().toISOString() })
        .execute()
    }
  })
}
