import type { FileChange } from '../../model/files/text-file.ts'
import { fromJson, type Db } from '../database/tables.ts'

/** A direct edit that a run has claimed by moving its baseline. It is stored so that the baseline can be moved back. */
export type ClaimedEdit = {
  /** The task, run or accept that currently owns the claim. */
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

/** Lists the edits claimed by one task, run or accept, oldest first. */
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

/** Moves claimed edits from one claimant to another: all of them, or only those of the given items. */
export async function reassignClaimedEdits(
  db: Db,
  from: string,
  to: string,
  itemIds?: string[],
): Promise<void> {
  const all = db.updateTable('taken_edits').set({ taker: to }).where('taker', '=', from)
  await (itemIds ? all.where('item_id', 'in', itemIds) : all).execute()
}
