import type { ThreadCopy } from '../../model/team/merge-thread.ts'
import { fromJson, type Db } from '../database/tables.ts'

/** An annotation as last received from the team server, and its local picture then: the base of a three-way merge. */
export type SyncBase = { base: ThreadCopy; picture: string | null }

export async function getSyncBase(db: Db, id: string): Promise<SyncBase | undefined> {
  const row = await db
    .selectFrom('mirrors')
    .selectAll()
    .where('annotation_id', '=', id)
    .executeTakeFirst()
  return row && { base: fromJson(row.base), picture: row.picture }
}

export async function setSyncBase(db: Db, { base, picture }: SyncBase): Promise<void> {
  const values = { base: JSON.stringify(base), picture }
  await db
    .insertInto('mirrors')
    .values({ annotation_id: base.id, ...values })
    .onConflict((conflict) => conflict.column('annotation_id').doUpdateSet(values))
    .execute()
}
