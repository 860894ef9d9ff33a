import type { Item } from '../../model/runs/item.ts'
import type { Run } from '../../model/runs/run.ts'
import { availableTo, isAttachedTo } from '../../model/runs/run-assignment.ts'
import { isDocumentArtifact } from '../../model/enums.ts'
import type { EditContext } from '../edits/baselines.ts'
import { findEdits } from '../edits/find-edits.ts'
import { claimEdit, claimOwners } from '../edits/claim-edits.ts'
import { orderByOrigins, readItems } from '../feedback/read-feedback.ts'
import { readCheckout } from '../../project/git/status.ts'
import { setUpWorktree } from '../worktrees/setup.ts'
import { mergeUserEdits } from './merge-user-edits.ts'
import type { RunContext } from './run-context.ts'

/** Returns the items that a run could take now. Pass `withEdits` only if the checkout is on the branch it began on. */
export async function readAvailableItems(
  editContext: EditContext,
  run: Run,
  withEdits: boolean,
): Promise<Item[]> {
  const { store } = editContext
  const items = await readItems(store, withEdits ? editContext : null)
  return availableTo(run.name, items, await store.listRuns())
}

async function claimNonDocumentEdits(editContext: EditContext, run: Run): Promise<void> {
  for (const found of await findEdits(editContext)) {
    if (!isDocumentArtifact(found.edit.artifact))
      await claimEdit(editContext.store, found, { taker: claimOwners.run(run), itemId: null })
  }
}

export async function readRunItems(context: RunContext, number: number): Promise<Item[]> {
  const { project, editContext, config, firstItems, ownOnly } = context
  const run = await project.store.changeRun(context.name, { reads: number })
  const { branch, isBusy } = await readCheckout(run.checkout)
  const isOnOrigin = branch === run.origin && !isBusy
  const items = number === 1 ? firstItems : await readAvailableItems(editContext, run, isOnOrigin)
  // Variants are alternatives to compare, so they are not rebased and keep their common starting tree.
  if (isOnOrigin && !(run.family && ownOnly)) {
    await mergeUserEdits(project, run, editContext.classifyFile)
    if (number > 1) await setUpWorktree(run, config.worktree)
  }
  const own = ownOnly && number > 1 ? items.filter((item) => isAttachedTo(item, run)) : items
  if (isOnOrigin && own.some(({ version }) => !context.tried.has(version)))
    await claimNonDocumentEdits(editContext, run)
  return orderByOrigins(editContext, own)
}
