import { fromJson, type Db } from './tables.ts'

/** How far this store and the team's have read each other's logs. `pulledAt` is the time of the event at `pulled`. */
export type Cursors = {
  url: string
  project?: string
  pulled: number
  pulledAt?: string | null
  pushed: number
  since: string
}

/** What a store remembers besides its feedback. */
type Settings = {
  /** The last event that the server has sorted into clusters and deliveries. */
  sorted: number
  /** Signs the links to pictures. */
  linkSecret: string
  remote: Cursors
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

/** Binding a function to a database loses its type parameters, so these are stated. */
export type SettingQueries = {
  getSetting<Name extends keyof Settings>(name: Name): Promise<Settings[Name] | undefined>
  setSetting<Name extends keyof Settings>(name: Name, to: Settings[Name]): Promise<void>
}
