import { SqliteIntrospector } from 'kysely'
import type { Db } from './tables.ts'

export const isSqlite = (db: Db): boolean => db.introspection instanceof SqliteIntrospector

/** A connection to one project's tables, in SQLite or Postgres. */
export type Database = {
  db: Db
  /** Runs a transaction that excludes all other writers, so that logged events are committed in numbered order. */
  write<Value>(work: (tx: Db) => Promise<Value>): Promise<Value>
  sweep?(): Promise<unknown>
  /** Converts a database driver's error to one that tells the user what to do. */
  explain?: (error: unknown) => unknown
  close(): Promise<void>
}
