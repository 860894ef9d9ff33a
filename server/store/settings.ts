import { fromJson, type Db } from './tables.ts'

/** What a store remembers besides its feedback. */
type Settings = {
  /** The last event that the server has sorted into clusters and deliveries. */
  sorted: number
  /** Signs the links to pictures. */
  linkSecret: string
  /** How far this store and the team's have read each other's logs. */
  remote: { url: string; pulled: number; pushed: number; since: string }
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
