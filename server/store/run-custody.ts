import { flag, type Db } from './tables.ts'

/** A run's lock and recovery flags, by which processes coordinate. Changing them logs no event. */
export type Custody = {
  /** The lock holder: the process that is executing, accepting or discarding the run. */
  holder: string | null
  /** True while the worktree may contain unfinished changes, which must not be mistaken for the user's own edits. */
  unsettled: boolean
  cancelled: boolean
  /** True once the run is closed and its worktree and branch have been removed. */
  tidied: boolean
}

export async function getCustody(db: Db, name: string): Promise<Custody> {
  const { holder, unsettled, cancelled, tidied } = await db
    .selectFrom('runs')
    .select(['holder', 'unsettled', 'cancelled', 'tidied'])
    .where('name', '=', name)
    .executeTakeFirstOrThrow()
  return { holder, unsettled: unsettled === 1, cancelled: cancelled === 1, tidied: tidied === 1 }
}

export async function setCustody(db: Db, name: string, change: Partial<Custody>): Promise<void> {
  const { holder, unsettled, cancelled, tidied } = change
  await db
    .updateTable('runs')
    .set({ holder, unsettled: flag(unsettled), cancelled: flag(cancelled), tidied: flag(tidied) })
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
