import type { FileChange } from '../../model/files/text-file.ts'
import { fromJson, type Db } from './tables.ts'

/** An edit whose baseline a run has moved. It is kept so that the move can be taken back. */
export type TakenEdit = {
  /** The task, run or accept that answers for it now. */
  taker: string
  /** Null for an edit that was accepted in passing. */
  itemId: string | null
  branch: string
  changes: FileChange[]
}

export async function addTakenEdit(db: Db, { itemId, changes, ...edit }: TakenEdit): Promise<void> {
  await db
    .insertInto('taken_edits')
    .values({ ...edit, item_id: itemId, changes: JSON.stringify(changes) })
    .execute()
}

/** Oldest first. */
export async function listTakenEdits(
  db: Db,
  taker: string,
): Promise<(TakenEdit & { number: number })[]> {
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

export async function removeTakenEdit(db: Db, number: number): Promise<void> {
  await db.deleteFrom('taken_edits').where('position', '=', number).execute()
}

/** Hands all of a taker's edits to another, or only those of some items. */
export async function passTakenEdits(
  db: Db,
  from: string,
  to: string,
  itemIds?: string[],
): Promise<void> {
  const all = db.updateTable('taken_edits').set({ taker: to }).where('taker', '=', from)
  await (itemIds ? all.where('item_id', 'in', itemIds) : all).execute()
}
