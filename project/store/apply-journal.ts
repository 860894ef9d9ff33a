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
  /** If the accept or undo makes a commit: the commits of `HEAD` and the trees of git's index, before and after. */
  commit: { head: Transition; index: Transition } | null
  /** For an undo, the number under which the accept or "Apply now" that it reverts was recorded. */
  undoes: number | null
  /** The annotation that "Apply now" or its undo is for, and the reply that Pinloop adds to it. Unset for a run. */
  annotation?: { id: string; summary: string }
  /** The process that changes the checkout. Set when no run's lock can show whether that process is still alive. */
  holder?: string
  /** The checkout in which this change was requested, from which it can also be undone. Older records lack this. */
  requestedIn?: string
  /** The changed files, so they can be named even after `git gc` removes their content. Older records lack this. */
  paths?: string[]
  /** When this accept, apply or undo was recorded, in milliseconds. Older records lack this. */
  time?: number
}

export type JournalEntry = ApplyPlan & {
  number: number
  /** The run's name. Empty for "Apply now". */
  run: string
  state: 'under-way' | 'done' | 'failed' | 'undone'
}

/** Lists the recorded accepts, applies and undos that are in the given state, oldest first. */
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
