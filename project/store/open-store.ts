import { projectNameSchema } from '../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { validate } from '../../model/validate.ts'
import { openStore, createStore, type Store } from './store.ts'

/** Opens a standalone store: a SQLite file, `:memory:`, or one project at a `postgres://` URL. */
export async function openStoreAt(database: string, project = DEFAULT_PROJECT): Promise<Store> {
  if (!/^\w+:\/\//.test(database)) return openStore(database)
  const name = validate(projectNameSchema, project)
  const postgres = await (await import('./postgres.ts')).openPostgres(database)
  try {
    return createStore({ ...(await postgres.open(name)), close: postgres.close })
  } catch (error) {
    await postgres.close()
    throw error
  }
}
