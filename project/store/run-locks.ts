import { toFlag, type Db } from '../database/tables.ts'

/** A run's lock and recovery flags, by which processes coordinate. Changing them logs no event. */
export type RunLock = {
  /** The lock holder: the process that is executing, accepting or discarding the run. */
  holder: string | null
  /** True while the worktree may contain unfinished changes, which must not be mistaken for the user's own edits. */
  unsettled: boolean
  cancelled: boolean
  /** True once the run is closed and its worktree and branch have been removed. */
  tidied: boolean
}

export async function getRunLock(db: Db, name: string): Promise<RunLock> {
  const { holder, unsettled, cancelled, tidied } = await db
    .selectFrom('runs')
    .select(['holder', 'unsettled', 'cancelled', 'tidied'])
    .where('name', '=', name)
    .executeTakeFirstOrThrow()
  return { holder, unsettled: unsettled === 1, cancelled: cancelled === 1, tidied: tidied === 1 }
}

export async function setRunLock(db: Db, name: string, change: Partial<RunLock>): Promise<void> {
  const { holder, unsettled, cancelled, tidied } = change
  await db
    .updateTable('runs')
    .set({
      holder,
      unsettled: toFlag(unsettled),
      cancelled: toFlag(cancelled),
      tidied: toFlag(tidied),
    })
    .where('name', '=', name)
    .execute()
}

/** Lists the runs that are locked, perhaps by a dead process, and the closed runs that have not been cleaned up. */
export function listUnfinishedRuns(db: Db): Promise<{ name: string; holder: string | null }[]> {
  return db
    .selectFrom('runs')
    .select(['name', 'holder'])
    .where((is) =>
      is.or([
        is('holder', 'is not', null),
        is('tidied', '=', 0).and('status', 'in', ['accepted', 'discarded']),
      ]),
    )
    .execute()
}
