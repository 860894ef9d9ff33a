import { annotationItem, editItem, type Item } from '../../model/runs/item.ts'
import { availableTo } from '../../model/runs/run-assignment.ts'
import { openItems, type Run } from '../../model/runs/run.ts'
import { approvedOnly, needsAgent, WORKING } from '../../model/annotations/thread.ts'
import type { Store } from '../../project/store/store.ts'
import type { EditContext } from '../edits/baselines.ts'
import { findEdits } from '../edits/find-edits.ts'
import { claimEdit, claimOwners } from '../edits/claim-edits.ts'

export async function listOtherVariants(store: Store, { name, family }: Run): Promise<Run[]> {
  return family ? (await store.listRuns({ family })).filter((it) => it.name !== name) : []
}

/** Reserves a note for a run. Runs that try alternatives each get the note as it was, without each other's replies. */
function claimAnnotation(store: Store, run: Run, item: Item): Promise<Item | undefined> {
  return store.transaction(async (tx) => {
    const [current] = approvedOnly(await tx.listAnnotations({ id: item.id }))
    if (!current) return undefined
    const isShared =
      current.status !== 'working' &&
      (await listOtherVariants(tx, run)).some(({ name }) => name === current.run)
    const isFree =
      needsAgent(current) &&
      availableTo(run.name, [annotationItem(current)], await tx.listRuns()).length > 0
    if (!isShared && !isFree) return undefined
    const change = { event: 'annotation.started', actor: 'agent', state: WORKING } as const
    const started = await tx.changeAnnotation(item.id, () => ({ ...change, run: run.name }))
    return isShared ? item : approvedOnly([started]).map(annotationItem)[0]
  })
}

/** Reserves a file's edit for a run. If the file has changed again, the edit waits until the worktree has that text. */
async function claimEditItem(
  context: EditContext,
  run: Run,
  item: Item,
): Promise<Item | undefined> {
  const siblings = await listOtherVariants(context.store, run)
  if (siblings.flatMap(openItems).some(({ id }) => id === item.id)) return item
  const edits = await findEdits(context, { documentsOnly: true })
  const found = edits.find(({ edit }) => editItem(edit).version === item.version)
  const by = { taker: claimOwners.task(run), itemId: item.id }
  return found && (await claimEdit(context.store, found, by)) ? item : undefined
}

/** Claims an item for a run and returns its current version, or undefined if it is gone or already claimed. */
export function claimItem(context: EditContext, run: Run, item: Item): Promise<Item | undefined> {
  return item.edit ? claimEditItem(context, run, item) : claimAnnotation(context.store, run, item)
}
