import { fromJson, type Db } from '../database/tables.ts'

/**
 * Sync progress: the last remote event pulled, with its time, and the last local event pushed. Notes created before
 * `since` are not pushed.
 */
export type SyncCursors = {
  url: string
  project?: string
  pulled: number
  pulledAt?: string | null
  pushed: number
  since: string
}

/** The keys and values of a store's `settings` table. */
type Settings = {
  /** The number of the last logged event whose report the team server has grouped with similar ones and queued. */
  sorted: number
  /** The key that signs public links to pictures. */
  linkSecret: string
  remote: SyncCursors
}

export async function getSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
): Promise<Settings[Name] | undefined> {
  const row = await db
    .selectFrom('settings')
    .select('value')
    .where('name', '=', name)
    .executeTakeFirst()
  return row && fromJson(row.value)
}

export async function setSetting<Name extends keyof Settings>(
  db: Db,
  name: Name,
  to: Settings[Name],
): Promise<void> {
  const value = JSON.stringify(to)
  await db
    .insertInto('settings')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute()
}

/** The Store's signatures for settings, written out because binding a function to a database drops its generics. */
export type SettingQueries = {
  getSetting<Name extends keyof Settings>(name: Name): Promise<Settings[Name] | undefined>
  setSetting<Name extends keyof Settings>(name: Name, to: Settings[Name]): Promise<void>
}
