import type { FileChange } from '../../model/files/text-file.ts'
import { fromJson, type Db } from '../database/tables.ts'

/** A user's direct edit that a run has taken on, by updating the file's baseline. Stored so that this can be undone. */
export type ClaimedEdit = {
  /** The task, run or accept that is currently responsible for this edit of the user's. */
  taker: string
  /** The id of the edit's item. Null if the run accepted the edit without making a task of it. */
  itemId: string | null
  branch: string
  changes: FileChange[]
}

export async function addClaimedEdit(db: Db, edit: ClaimedEdit): Promise<void> {
  const { itemId, changes, ...columns } = edit
  const row = { ...columns, item_id: itemId, changes: JSON.stringify(changes) }
  await db.insertInto('taken_edits').values(row).execute()
}

/** Lists the user's direct edits that one task, run or accept has taken on, oldest first. */
export async function listClaimedEdits(
  db: Db,
  taker: string,
): Promise<(ClaimedEdit & { number: number })[]> {
  const rows = await db
    .selectFrom('taken_edits')
    .selectAll()
    .where('taker', '=', taker)
    .orderBy('position')
    .execute()
  return rows.map(({ position, item_id, branch, changes }) => ({
    number: position,
    taker,
    itemId: item_id,
    branch,
    changes: fromJson(changes),
  }))
}

export async function removeClaimedEdit(db: Db, number: number): Promise<void> {
  await db.deleteFrom('taken_edits').where('position', '=', number).execute()
}

/** Hands the user's direct edits from one task, run or accept to another: all, or only those of the given items. */
export async function reassignClaimedEdits(
  db: Db,
  from: string,
  to: string,
  itemIds?: string[],
): Promise<void> {
  const all = db.updateTable('taken_edits').set({ taker: to }).where('taker', '=', from)
  await (itemIds ? all.where('item_id', 'in', itemIds) : all).execute()
}
