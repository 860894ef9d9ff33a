/** Queries for the rows that contain absolute paths, which must be updated when a checkout is moved. */
import { listJournalEntries } from './apply-journal.ts'
import type { Db } from '../database/tables.ts'

type RunPaths = { name: string; worktree: string; checkout: string; holder: string | null }

/** Lists the paths of the runs that may still have a worktree. A run queued for a worker has none, and is left out. */
export function listRunPaths(db: Db): Promise<RunPaths[]> {
  return db
    .selectFrom('runs')
    .select(['name', 'worktree', 'checkout', 'holder'])
    .where('tidied', '=', 0)
    .where('worktree', '!=', '')
    .execute()
}

export async function moveCheckout(db: Db, from: string, to: string): Promise<void> {
  for (const table of ['runs', 'stints'] as const)
    await db.updateTable(table).set({ checkout: to }).where('checkout', '=', from).execute()
  const entries = [
    ...(await listJournalEntries(db, 'under-way')),
    ...(await listJournalEntries(db, 'done')),
  ]
  for (const { number, run: _run, state: _state, ...plan } of entries) {
    if (plan.checkout !== from) continue
    await db
      .updateTable('transfers')
      .set({ plan: JSON.stringify({ ...plan, checkout: to }) })
      .where('position', '=', number)
      .execute()
  }
}
