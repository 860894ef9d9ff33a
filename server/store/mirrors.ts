import type { Copy } from '../../model/team/merge.ts'
import { fromJson, type Db } from './tables.ts'

/** The base for merging: an annotation as last received from the team server, and its local picture at that time. */
export type Mirror = { base: Copy; picture: string | null }

export async function getMirror(db: Db, id: string): Promise<Mirror | undefined> {
  const row = await db
    .selectFrom('mirrors')
    .selectAll()
    .where('annotation_id', '=', id)
    .executeTakeFirst()
  return row && { base: fromJson(row.base), picture: row.picture }
}

export async function setMirror(db: Db, { base, picture }: Mirror): Promise<void> {
  const values = { base: JSON.stringify(base), picture }
  await db
    .insertInto('mirrors')
    .values({ annotation_id: base.id, ...values })
    .onConflict((conflict) => conflict.column('annotation_id').doUpdateSet(values))
    .execute()
}
