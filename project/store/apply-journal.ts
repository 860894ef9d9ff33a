import { fromJson, type Db } from '../database/tables.ts'

export type Transition = { from: string; to: string }

/**
 * The changes that an accept, apply or undo will make to a checkout. The plan is journaled before the first write, so
 * that recovery after a crash is possible.
 */
export type ApplyPlan = {
  checkout: string
  /** The numbers of the run's items that are accepted or undone. */
  items: number[]
  /** The git trees of the working files, before and after. */
  files: Transition
  /** If a commit is made: the commits of `HEAD` and the trees of the index, before and after. */
  commit: { head: Transition; index: Transition } | null
  /** For an undo, the number of the journal entry that it reverts. */
  undoes: number | null
  /** For "Apply now" and its undo, which have no run: the annotation, and the reply to add to its thread. */
  annotation?: { id: string; summary: string }
  /** The process that makes the changes, if there is no run lock to show whether that process is still alive. */
  holder?: string
  /** The checkout that the command was given in, from which it can also be undone. Older entries lack this. */
  requestedIn?: string
  /** The paths that change, to name them even if git has collected the trees. Older entries lack this. */
  paths?: string[]
  /** When the entry was made, in milliseconds. Older entries lack this. */
  time?: number
}

export type JournalEntry = ApplyPlan & {
  number: number
  /** The run's name. Empty for "Apply now". */
  run: string
  state: 'under-way' | 'done' | 'failed' | 'undone'
}

/** Lists the apply journal's entries in the given state, oldest first. */
export async function listJournalEntries(
  db: Db,
  state: JournalEntry['state'],
): Promise<JournalEntry[]> {
  const rows = await db
    .selectFrom('transfers')
    .selectAll()
    .where('state', '=', state)
    .orderBy('position')
    .execute()
  return rows.map(({ position, run, plan }) => ({
    ...fromJson<ApplyPlan>(plan),
    number: position,
    run,
    state,
  }))
}

export async function addJournalEntry(db: Db, run: string, plan: ApplyPlan): Promise<JournalEntry> {
  const state = 'under-way'
  const { position } = await db
    .insertInto('transfers')
    .values({ run, state, plan: JSON.stringify(plan) })
    .returning('position')
    .executeTakeFirstOrThrow()
  return { ...plan, number: position, run, state }
}

export async function setJournalEntryState(
  db: Db,
  number: number,
  state: JournalEntry['state'],
): Promise<void> {
  await db.updateTable('transfers').set({ state }).where('position', '=', number).execute()
}
