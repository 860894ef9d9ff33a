import { fromJson, type Db } from './tables.ts'

export type Move = { from: string; to: string }

/** All that an accept, an apply or an undo will do to a checkout. It is stored before the first write. */
export type TransferPlan = {
  checkout: string
  /** The numbers of the run's items that it takes, or takes back. */
  items: number[]
  /** Trees of the working files. */
  files: Move
  /** Where it commits: `HEAD`'s commits, and the index's trees. */
  commit: { head: Move; index: Move } | null
  /** For an undo, the number of the transfer that it takes back. */
  undoes: number | null
  /** For an apply and its undo, which have no run: the annotation, and the reply that it gets. */
  annotation?: { id: string; summary: string }
  /** The process that carries it out, where no run has a holder to tell whether that is alive. */
  holder?: string
}

export type Transfer = TransferPlan & {
  number: number
  /** Empty for an apply. */
  run: string
  state: 'under-way' | 'done' | 'failed' | 'undone'
}

/** Oldest first. */
export async function listTransfers(db: Db, state: Transfer['state']): Promise<Transfer[]> {
  const rows = await db
    .selectFrom('transfers')
    .selectAll()
    .where('state', '=', state)
    .orderBy('position')
    .execute()
  return rows.map(({ position, run, plan }) => ({
    ...fromJson<TransferPlan>(plan),
    number: position,
    run,
    state,
  }))
}

export async function addTransfer(db: Db, run: string, plan: TransferPlan): Promise<Transfer> {
  const state = 'under-way'
  const { position } = await db
    .insertInto('transfers')
    .values({ run, state, plan: JSON.stringify(plan) })
    .returning('position')
    .executeTakeFirstOrThrow()
  return { ...plan, number: position, run, state }
}

export async function setTransferState(
  db: Db,
  number: number,
  state: Transfer['state'],
): Promise<void> {
  await db.updateTable('transfers').set({ state }).where('position', '=', number).execute()
}
