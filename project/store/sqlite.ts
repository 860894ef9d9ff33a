import { setTimeout as sleep } from 'node:timers/promises'
import {
  CompiledQuery,
  Kysely,
  sql,
  SqliteDialect,
  SqliteDriver,
  type DatabaseConnection,
  type Driver,
  type SqliteDatabase,
} from 'kysely'
import Sqlite from 'libsql'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Database } from '../database/dialect.ts'
import { migrate, readVersion } from '../database/migrations/migrate.ts'
import { explainSqliteError, requireUntruncated } from './sqlite-errors.ts'
import type { Db, Tables } from '../database/tables.ts'

const BUSY_TIMEOUT_MS = 10_000

/** Uses `BEGIN IMMEDIATE`. After a plain `BEGIN`, a write fails at once if another process wrote after a read. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'))
  }

  /** On a full disk SQLite has already rolled back, and the failing `ROLLBACK` would hide the original error. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    await super.rollbackTransaction(connection).catch(debugError)
  }
}

function connect(file: string): Db {
  const database = new Sqlite(file)
  database.exec(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}`)
  const config = { database: database as SqliteDatabase }
  const dialect = new (class extends SqliteDialect {
    override createDriver(): Driver {
      return new ImmediateDriver(config)
    }
  })(config)
  return new Kysely<Tables>({ dialect })
}

/** Switches to write-ahead logging. Retries while the file is locked, since this pragma ignores the busy timeout. */
async function enableWal(db: Db): Promise<void> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS
  for (;;) {
    try {
      await sql`pragma journal_mode = wal`.execute(db)
      return
    } catch (error) {
      if (!messageOf(error).includes('locked') || Date.now() > deadline) throw error
      await sleep(10)
    }
  }
}

const toDatabase = (db: Db, file: string): Database => ({
  db,
  explain: (error) => explainSqliteError(file, error),
  write: (work) => db.transaction().execute(work),
  sweep: () => sql`pragma wal_checkpoint(truncate)`.execute(db),
  close: () => db.destroy(),
})

/** Opens and migrates a SQLite database. With `:memory:`, the data lasts until the database is closed. */
export async function openSqlite(file: string): Promise<Database> {
  let db: Db | undefined
  try {
    requireUntruncated(file)
    db = connect(file)
    const { rows } = await sql`select 1 from sqlite_master where name = 'migrations'`.execute(db)
    const version = rows.length > 0 ? await readVersion(db) : 0
    await enableWal(db)
    // Overwrites deleted content, so that erased feedback does not remain in the file's free pages.
    await sql`pragma secure_delete = on`.execute(db)
    await migrate(toDatabase(db, file), version)
    return toDatabase(db, file)
  } catch (error) {
    await db?.destroy()
    const explained = explainSqliteError(file, error)
    if (explained instanceof PinloopError) throw explained
    throw new PinloopError('failed', `Cannot open the store ${file}: ${messageOf(error)}.`, {
      cause: error,
    })
  }
}
