import { mergeChange } from '../../model/files/line-merge.ts'
import type { Run } from '../../model/run.ts'
import type { Store } from '../../server/store/store.ts'
import type { TakenEdit } from '../../server/store/taken-edits.ts'
import type { FoundEdit } from './scan.ts'

/** The owner keys of a claimed edit. The claim passes from task to run to accept, and each can release it. */
export const takers = {
  task: ({ name }: Pick<Run, 'name'>): string => `task ${name}`,
  run: ({ name, family }: Run): string => (family ? `family ${family}` : `run ${name}`),
  accept: (transfer: number): string => `accept ${transfer}`,
}

/** Accepts an edit by moving its baselines. Returns false, and moves none, if one has changed since the scan. */
export function acceptFound(store: Store, { branch, changes }: FoundEdit): Promise<boolean> {
  return store.transaction(async (tx) => {
    for (const { path, standing } of changes) {
      const [row] = await tx.listBaselines({ branch, path })
      if (JSON.stringify(row?.content) !== JSON.stringify(standing.row?.content)) return false
    }
    for (const { after, standing } of changes) await tx.setBaseline(standing.movedTo(after))
    return true
  })
}

/** Accepts an edit and records a claim, so that `releaseEdits` can make it pending again. */
export function takeEdit(
  store: Store,
  found: FoundEdit,
  by: Pick<TakenEdit, 'taker' | 'itemId'>,
): Promise<boolean> {
  return store.transaction(async (tx) => {
    if (!(await acceptFound(tx, found))) return false
    const changes = found.changes.map(({ path, before, after }) => ({ path, before, after }))
    await tx.addTakenEdit({ ...by, branch: found.branch, changes })
    return true
  })
}

/** Makes the edits that an owner has claimed pending again: all of them, or only those of one item. */
export async function giveEditsBack(tx: Store, taker: string, itemId?: string): Promise<void> {
  for (const taken of (await tx.listTakenEdits(taker)).toReversed()) {
    if (itemId !== undefined && taken.itemId !== itemId) continue
    for (const { path, before, after } of taken.changes) {
      const [row] = await tx.listBaselines({ branch: taken.branch, path })
      if (!row) continue
      const { content } = mergeChange(row.content, { before: after, after: before })
      await tx.setBaseline({ ...row, content, committed: content })
    }
    await tx.removeTakenEdit(taken.number)
  }
}
