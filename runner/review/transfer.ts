import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { isOpenRun, openItems, type Run } from '../../model/run.ts'
import { RESOLVED, WAITING_ON_AGENT } from '../../model/thread.ts'
import type { Project } from '../../server/project/project.ts'
import type { Store } from '../../server/store/store.ts'
import type { Transfer, TransferPlan } from '../../server/store/transfers.ts'
import { tolerantBooksOf } from '../edits/books.ts'
import { baselinesAbsorbing } from '../edits/ledger.ts'
import { giveEditsBack, takers } from '../edits/taking.ts'
import { git, isAncestor, resolveRevision } from '../git/git.ts'
import { diffTrees, pathsOf, readChanges, setIndexEntries, withEntries } from '../git/objects.ts'
import { withSnapshot, type Snapshot } from '../git/snapshot.ts'
import { holderMark, isHolderAlive } from '../holders.ts'
import { siblingsOf } from '../runs/claims.ts'
import { closeRun } from '../runs/close.ts'
import { letGo } from '../runs/let-go.ts'
import { agentMessage } from '../runs/settle.ts'
import { writeFiles } from './write-files.ts'

type AppliedNote = NonNullable<TransferPlan['annotation']>

/** Once nothing of a run is left to judge, it is closed, and its variants with it. */
async function recordAccept(tx: Store, { run: name, number, items }: Transfer): Promise<void> {
  const run = await tx.changeRunItems(
    name,
    items.map((it) => ({ number: it, state: 'accepted' })),
  )
  const ids = run.items.filter((item) => items.includes(item.number)).map(({ id }) => id)
  await tx.passTakenEdits(takers.run(run), takers.accept(number), ids)
  if (openItems(run).length > 0) return
  await closeRun(tx, name, 'accepted', `Run "${name}" was accepted without this.`)
  for (const sibling of (await siblingsOf(tx, run)).filter(isOpenRun))
    await closeRun(
      tx,
      sibling.name,
      'discarded',
      `Run "${name}" was accepted in place of "${sibling.name}", which had this change.`,
    )
}

async function recordUndo(
  tx: Store,
  { run: name, items }: Transfer,
  undoes: number,
): Promise<void> {
  await tx.setTransferState(undoes, 'undone')
  await giveEditsBack(tx, takers.accept(undoes))
  let run = await tx.getRun(name)
  if (isOpenRun(run)) {
    // Its commits are still on the branch, from which the undo goes on to drop them.
    const changes = run.items.filter((item) => items.includes(item.number) && item.commit)
    run = await tx.changeRunItems(
      name,
      changes.map(({ number }) => ({ number, state: 'open' })),
    )
  }
  const undone = run.items.filter(
    (item) => items.includes(item.number) && item.state === 'accepted',
  )
  await letGo(tx, run, undone, `The accept of run "${name}" was undone, and this change with it.`)
  const isEmpty = !(await tx.getRun(name)).items.some(({ state }) => state === 'accepted')
  if (!isOpenRun(run) && isEmpty) await closeRun(tx, name, 'discarded', '')
}

/** Applying resolves the annotation, and undoing that opens it again. */
async function recordApply(
  tx: Store,
  { undoes }: Transfer,
  { id, summary }: AppliedNote,
): Promise<void> {
  if (undoes !== null) await tx.setTransferState(undoes, 'undone')
  const isErased = (await tx.countAnnotations({ id, withDeleted: true })) === 0
  const outcome =
    undoes === null
      ? ({ event: 'annotation.resolved', state: RESOLVED } as const)
      : ({ event: 'annotation.reopened', state: WAITING_ON_AGENT } as const)
  const change = {
    ...outcome,
    actor: 'agent',
    message: agentMessage(summary),
    run: null,
    held: false,
  } as const
  if (!isErased) await tx.changeAnnotation(id, () => change, { withDeleted: true })
}

/** The index follows `HEAD`, and then the store learns of it all at once. Doing it twice does no harm. */
async function complete(project: Project, transfer: Transfer): Promise<void> {
  const { checkout, files, commit, number, undoes, annotation } = transfer
  // After a crash the person may have committed again, and then the index is theirs.
  if (commit && (await resolveRevision(checkout, 'HEAD')) === commit.head.to)
    await setIndexEntries(checkout, await diffTrees(checkout, commit.index.from, commit.index.to))
  const changes = await readChanges(checkout, files.from, files.to)
  const baselines = await baselinesAbsorbing(tolerantBooksOf(project, checkout), changes)
  await project.store.transaction(async (tx) => {
    for (const baseline of baselines) await tx.setBaseline(baseline)
    await tx.setTransferState(number, 'done')
    if (annotation) await recordApply(tx, transfer, annotation)
    else await (undoes === null ? recordAccept(tx, transfer) : recordUndo(tx, transfer, undoes))
  })
}

const originalsOf = ({ layout }: Project, transfer: number): string =>
  join(layout.stateDir, 'originals', String(transfer))

/** Puts back each file that is as the transfer wrote it. One that the person has changed since is theirs. */
async function rollBack(project: Project, { checkout, files, number }: Transfer): Promise<void> {
  const { store, layout } = project
  if (existsSync(checkout)) {
    const changed = await diffTrees(checkout, files.to, files.from)
    const putBack = async (snapshot: Snapshot): Promise<void> => {
      const unlike = new Set(pathsOf(await diffTrees(checkout, files.to, snapshot.tree)))
      const written = changed.filter(({ path }) => !unlike.has(path))
      const tree = await withEntries(checkout, snapshot.tree, written)
      const folder = originalsOf(project, number)
      await writeFiles(checkout, layout.stateDir, snapshot, tree, {
        saveIn: folder,
        restoreFrom: folder,
      })
    }
    await withSnapshot(checkout, putBack, { also: pathsOf(changed) })
  }
  await store.setTransferState(number, 'failed')
}

/**
 * Carries out an accept, an apply or an undo, all or nothing. The plan is stored first, so that the next
 * command can take back one that was killed. Once `HEAD` has moved, it finishes it instead.
 */
export async function carryOut(
  project: Project,
  subject: Run | { annotation: AppliedNote },
  plan: TransferPlan,
  snapshot: Snapshot,
): Promise<void> {
  const { store, layout } = project
  const { checkout, files, commit, undoes } = plan
  const [name, stored] =
    'annotation' in subject
      ? ['', { ...plan, ...subject, holder: holderMark(layout) }]
      : [subject.name, plan]
  const transfer = await store.transaction(async (tx) => {
    if ((await tx.listTransfers('under-way')).length === 0) return tx.addTransfer(name, stored)
    throw new PinloopError(
      'conflict',
      'Another accept, apply or undo is under way. Try again in a moment.',
    )
  })
  try {
    await writeFiles(checkout, layout.stateDir, snapshot, files.to, {
      saveIn: originalsOf(project, transfer.number),
      restoreFrom: undoes === null ? undefined : originalsOf(project, undoes),
    })
    const reason = undoes === null ? `commit: Accept run ${name}` : `reset: Undo run ${name}`
    if (commit)
      await git(checkout, ['update-ref', '-m', reason, 'HEAD', commit.head.to, commit.head.from])
  } catch (error) {
    await rollBack(project, transfer)
    throw error
  }
  await complete(project, transfer).catch(async (error: unknown) => {
    // A run's transfer is recovered with the run. An apply's would block all others while this process lives.
    if (!name) await rollBack(project, transfer)
    throw error
  })
}

/** Whether the transfer itself moved `HEAD`, whatever the person has committed or checked out since. */
async function hasMovedHead({ checkout, commit, undoes }: Transfer): Promise<boolean> {
  if (!commit || !existsSync(checkout)) return false
  const { from, to } = commit.head
  const visited = await git(checkout, ['log', '--walk-reflogs', '--format=%H', 'HEAD', '--'])
  if (visited.includes(`${to}\n${from}`)) return true
  // The reflog may be turned off. An undo moves `HEAD` back, to what was an ancestor all along.
  const [hasNew, hasOld] = [
    await isAncestor(checkout, to, 'HEAD'),
    await isAncestor(checkout, from, 'HEAD'),
  ]
  return hasNew && (undoes === null || !hasOld)
}

/** `run` is empty for applies, whose holders must be dead. */
export async function recoverTransfers(project: Project, run: string): Promise<void> {
  for (const transfer of await project.store.listTransfers('under-way')) {
    if (transfer.run !== run || (transfer.holder && isHolderAlive(project.layout, transfer.holder)))
      continue
    await ((await hasMovedHead(transfer)) ? complete : rollBack)(project, transfer)
  }
}
