import type { Item } from '../../model/item.ts'
import type { Run } from '../../model/run.ts'
import { availableTo, isAttachedTo } from '../../model/ownership.ts'
import { isDocumentArtifact } from '../../model/vocabulary.ts'
import type { Books } from '../edits/ledger.ts'
import { findEdits } from '../edits/scan.ts'
import { takeEdit, takers } from '../edits/taking.ts'
import { orderByOrigins, readItems } from '../feedback.ts'
import { readCheckout } from '../git/status.ts'
import { provide } from '../worktrees/provisions.ts'
import { bringInEdits } from './bring-in.ts'
import type { Shift } from './shift.ts'

/** Returns the items that a run could claim now. Pass `withEdits` only while the checkout is on the run's origin. */
export async function readAvailable(books: Books, run: Run, withEdits: boolean): Promise<Item[]> {
  const { store } = books
  const items = await readItems(store, withEdits ? books : null)
  return availableTo(run.name, items, await store.listRuns())
}

async function acceptInPassing(books: Books, run: Run): Promise<void> {
  for (const found of await findEdits(books)) {
    if (!isDocumentArtifact(found.edit.artifact))
      await takeEdit(books.store, found, { taker: takers.run(run), itemId: null })
  }
}

export async function read(shift: Shift, number: number): Promise<Item[]> {
  const { project, books, config, first, ownOnly } = shift
  const run = await project.store.changeRun(shift.name, { reads: number })
  const { branch, isBusy } = await readCheckout(run.checkout)
  const isInStep = branch === run.origin && !isBusy
  const items = number === 1 ? first : await readAvailable(books, run, isInStep)
  // Variants are alternatives to compare, so they are not rebased and keep their common starting tree.
  if (isInStep && !(run.family && ownOnly)) {
    await bringInEdits(project, run, books.classifyFile)
    if (number > 1) await provide(run, config.worktree)
  }
  const own = ownOnly && number > 1 ? items.filter((item) => isAttachedTo(item, run)) : items
  if (isInStep && own.some(({ version }) => !shift.tried.has(version)))
    await acceptInPassing(books, run)
  return orderByOrigins(books, own)
}
