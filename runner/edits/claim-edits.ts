import { mergeChange } from '../../model/files/line-merge.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Store } from '../../project/store/store.ts'
import type { ClaimedEdit } from '../../project/store/claimed-edits.ts'
import type { FoundEdit } from './find-edits.ts'

/** Keys for what has taken up a user's edit: a task, then its run, then an accept. Each can make it pending again. */
export const claimOwners = {
  task: ({ name }: Pick<Run, 'name'>): string => `task ${name}`,
  run: ({ name, family }: Run): string => (family ? `family ${family}` : `run ${name}`),
  accept: (transfer: number): string => `accept ${transfer}`,
}

/** Accepts an edit by making its text the baseline. Returns false, changing none, if a baseline changed meanwhile. */
export function moveBaselines(store: Store, { branch, changes }: FoundEdit): Promise<boolean> {
  return store.transaction(async (tx) => {
    for (const { path, fileBaseline } of changes) {
      const [row] = await tx.listBaselines({ branch, path })
      if (JSON.stringify(row?.content) !== JSON.stringify(fileBaseline.row?.content)) return false
    }
    for (const { after, fileBaseline } of changes) await tx.setBaseline(fileBaseline.rowFor(after))
    return true
  })
}

/** Accepts an edit and records which task or run took it, so that `releaseEdits` can make it pending again. */
export function claimEdit(
  store: Store,
  found: FoundEdit,
  by: Pick<ClaimedEdit, 'taker' | 'itemId'>,
): Promise<boolean> {
  return store.transaction(async (tx) => {
    if (!(await moveBaselines(tx, found))) return false
    const changes = found.changes.map(({ path, before, after }) => ({ path, before, after }))
    await tx.addClaimedEdit({ ...by, branch: found.branch, changes })
    return true
  })
}

/** Makes the edits that a task, run or accept took up pending again: all of them, or only those of one item. */
export async function releaseEdits(tx: Store, taker: string, itemId?: string): Promise<void> {
  for (const claimed of (await tx.listClaimedEdits(taker)).toReversed()) {
    if (itemId !== undefined && claimed.itemId !== itemId) continue
    for (const { path, before, after } of claimed.changes) {
      const [row] = await tx.listBaselines({ branch: claimed.branch, path })
      if (!row) continue
      const { content } = mergeChange(row.content, { before: after, after: before })
      await tx.setBaseline({ ...row, content, committed: content })
    }
    await tx.removeClaimedEdit(claimed.number)
  }
}
