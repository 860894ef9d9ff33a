import type { Socket } from 'node:net'
import {
  HandleEmptyInListsPlugin,
  Kysely,
  PostgresDialect,
  PostgresQueryCompiler,
  replaceWithNoncontingentExpression,
  sql,
  type QueryCompiler,
} from 'kysely'
import type { Client, Pool, PoolClient } from 'pg'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { hash } from '../../model/hash.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { importPeer } from '../system/optional-peer.ts'
import type { Database } from '../database/dialect.ts'
import { migrate, readVersion } from '../database/migrations/migrate.ts'
import type { Db, Tables } from '../database/tables.ts'

const CONNECT_MS = 10_000
/** Postgres ends a transaction that is idle for this long, so a stalled process releases its project's write lock. */
const IDLE_TRANSACTION_MS = 30_000
const SOCKET_TIMEOUT_MS = 2 * IDLE_TRANSACTION_MS
const INT8 = 20

class Compiler extends PostgresQueryCompiler {
  protected override getAutoIncrement(): string {
    return 'generated always as identity'
  }

  /** Replaces NUL characters, which Postgres rejects in text. Notes are unaffected, as they are stored as JSON. */
  protected override addParameter(value: unknown): void {
    super.addParameter(typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value)
  }
}

/** Returns a project's Postgres schema. It is never `public`, which Supabase and PostgREST expose over HTTP. */
const schemaOf = (project: string): string =>
  project === DEFAULT_PROJECT ? 'pinloop' : `pinloop_${project}`

export type Postgres = {
  pool: Pool
  listProjects: () => Promise<string[]>
  open: (project: string) => Promise<Database>
  close: () => Promise<void>
}

async function connect(url: string): Promise<Pool> {
  if (!/^postgres(ql)?:\/\//.test(url))
    throw new PinloopError(
      'invalid',
      'The database must be a postgres:// address. Unset DATABASE_URL to use SQLite.',
    )
  const { default: pg } = await importPeer(() => import('pg'), 'pg', 'Postgres')
  const types = new pg.TypeOverrides()
  types.setTypeParser(INT8, Number)
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_MS,
    allowExitOnIdle: true,
    keepAlive: true,
    types,
  })
  // Without these listeners, a lost connection would crash the process. Its query fails, and the pool reconnects.
  pool.on('error', debugError).on('connect', (client) => client.on('error', debugError))
  // Sets a socket timeout on connections in use, because `pg` would wait forever for a server that stops answering.
  const socketOf = (client: PoolClient): Socket =>
    (client as unknown as Client).connection.stream as Socket
  pool.on('connect', (client) => socketOf(client).on('timeout', () => socketOf(client).destroy()))
  pool.on('acquire', (client) => socketOf(client).setTimeout(SOCKET_TIMEOUT_MS))
  pool.on('release', (_, client) => socketOf(client).setTimeout(0))
  await pool.query('select 1').catch(async (error: unknown) => {
    await pool.end()
    const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error)
    throw new PinloopError('failed', `Cannot connect to Postgres: ${reason}. Check DATABASE_URL.`)
  })
  return pool
}

/** Opens one project's schema. Writes take a transaction-level advisory lock, which also works through a pooler. */
function openSchema(root: Db, schema: string): Database {
  const db = root.withSchema(schema)
  const lock = sql.raw(
    `select set_config('idle_in_transaction_session_timeout', '${IDLE_TRANSACTION_MS}', true), pg_advisory_xact_lock(${hash('pinloop') | 0}, ${hash(schema) | 0})`,
  )
  // This process's writes queue here, so that they do not occupy pooled connections while they wait for the lock.
  let last: Promise<unknown> = Promise.resolve()
  return {
    db,
    write(work) {
      const done = last.then(() =>
        db.transaction().execute(async (tx) => {
          await lock.execute(tx)
          return work(tx)
        }),
      )
      // A failed write rejects `done` for its caller. The error is ignored here, so that the next write goes ahead.
      last = done.catch(() => undefined)
      return done
    },
    close: () => last.then(() => undefined),
  }
}

/** Connects to Postgres. Each project has its own schema, and all projects share one connection pool. */
export async function openPostgres(url: string): Promise<Postgres> {
  const pool = await connect(url)
  const dialect = new (class extends PostgresDialect {
    override createQueryCompiler(): QueryCompiler {
      return new Compiler()
    }
  })({ pool })
  const plugins = [new HandleEmptyInListsPlugin({ strategy: replaceWithNoncontingentExpression })]
  const root = new Kysely<Tables>({ dialect, plugins })

  async function listProjects(): Promise<string[]> {
    const { rows } = await pool.query<{ name: string }>(
      "select schemaname as name from pg_tables where tablename = 'migrations' and schemaname ~ '^pinloop(_[a-z0-9][a-z0-9-]*)?$'",
    )
    return rows.map(({ name }) => name.slice('pinloop_'.length) || DEFAULT_PROJECT)
  }

  async function open(project: string): Promise<Database> {
    const schema = schemaOf(project)
    const database = openSchema(root, schema)
    const found = (await listProjects()).includes(project) ? await readVersion(database.db) : 0
    await migrate(database, found, async (tx) => {
      const { rows } = await sql`select from pg_namespace where nspname = ${schema}`.execute(tx)
      if (rows.length === 0) await tx.schema.createSchema(schema).execute()
      await sql`set local search_path to ${sql.id(schema)}`.execute(tx)
    })
    return database
  }

  return { pool, listProjects, open, close: () => pool.end() }
}
