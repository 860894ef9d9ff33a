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
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Database } from './dialect.ts'
import { migrate, readVersion } from './migrate.ts'
import { explainFault, requireUntruncated } from './sqlite-faults.ts'
import type { Db, Tables } from './tables.ts'

const BUSY_TIMEOUT_MS = 10_000

/** A plain `BEGIN` that reads and then writes fails at once when another process wrote between. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'))
  }

  /** After a full disk SQLite has rolled back by itself, and saying so would hide that. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    await super.rollbackTransaction(connection).catch(() => undefined)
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

/** SQLite does not wait for the lock when it changes the journal mode. */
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

function databaseOn(db: Db, file: string): Database {
  return {
    db,
    explain: (error) => explainFault(file, error),
    write: (work) => db.transaction().execute(work),
    sweep: () => sql`pragma wal_checkpoint(truncate)`.execute(db),
    close: () => db.destroy(),
  }
}

/** `:memory:` opens a store that lasts until it is closed. */
export async function openSqlite(file: string): Promise<Database> {
  let db: Db | undefined
  try {
    requireUntruncated(file)
    db = connect(file)
    const { rows } = await sql`select 1 from sqlite_master where name = 'migrations'`.execute(db)
    const version = rows.length > 0 ? await readVersion(db) : 0
    await enableWal(db)
    // What is erased must not stay in the file's free pages.
    await sql`pragma secure_delete = on`.execute(db)
    await migrate(databaseOn(db, file), version)
    return databaseOn(db, file)
  } catch (error) {
    await db?.destroy()
    const explained = explainFault(file, error)
    if (explained instanceof PinloopError) throw explained
    throw new PinloopError('failed', `Cannot open the store ${file}: ${messageOf(error)}.`, {
      cause: error,
    })
  }
}
