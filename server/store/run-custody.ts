import { flag, type Db } from './tables.ts'

/** What the processes that share a run need to know of each other. None of it is an event. */
export type Custody = {
  /** The process that works on the run, or accepts or discards it. */
  holder: string | null
  /** The worktree may hold something half done, which is not the person's. */
  unsettled: boolean
  cancelled: boolean
  /** The run is closed, and its worktree and branch are gone. */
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

/** The runs that some process holds, or that were left in need of repair or removal. */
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
