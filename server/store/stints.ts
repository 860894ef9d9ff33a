import { countAnnotations } from './annotation-reads.ts'
import type { Db } from './tables.ts'

/** A period in which an agent works on an annotation directly in the user's checkout, outside a run. */
export type Stint = {
  id: string
  checkout: string
  /** The git tree of the checkout's files when the session began. */
  tree: string
  startedAt: string
}

/** Lists agent sessions, oldest first. */
export function listStints(db: Db): Promise<Stint[]> {
  return db
    .selectFrom('stints')
    .select(['annotation_id as id', 'checkout', 'tree', 'started_at as startedAt'])
    .orderBy('started_at')
    .execute()
}

export async function removeStint(db: Db, id: string): Promise<void> {
  await db.deleteFrom('stints').where('annotation_id', '=', id).execute()
}

export async function setStint(db: Db, { id, checkout, tree, startedAt }: Stint): Promise<void> {
  await removeStint(db, id)
  await db
    .insertInto('stints')
    .values({ annotation_id: id, checkout, tree, started_at: startedAt })
    .execute()
}

/** Returns the checkout's oldest agent session whose annotation still has the status `working`. */
export async function getActiveStint(db: Db, checkout: string): Promise<Stint | undefined> {
  for (const stint of await listStints(db)) {
    if (stint.checkout !== checkout) continue
    if ((await countAnnotations(db, { id: stint.id, status: 'working' })) > 0) return stint
  }
  return undefined
}
