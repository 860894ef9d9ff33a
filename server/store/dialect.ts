import { SqliteIntrospector } from 'kysely'
import type { Db } from './tables.ts'

export const isSqlite = (db: Db): boolean => db.introspection instanceof SqliteIntrospector

/** One project's tables, in either kind of database. */
export type Database = {
  db: Db
  /** A transaction that no other writer is beside, so that events are committed in their order. */
  write<Value>(work: (tx: Db) => Promise<Value>): Promise<Value>
  sweep?(): Promise<unknown>
  /** Turns a driver's error into one that a person can act on. */
  explain?: (error: unknown) => unknown
  close(): Promise<void>
}
