import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { isOpenRun, openItems, type Run } from '../../model/runs/run.ts'
import { RESOLVED, WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import type { Store } from '../../project/store/store.ts'
import type { JournalEntry, ApplyPlan } from '../../project/store/apply-journal.ts'
import { tolerantEditContextOf } from '../edits/edit-context.ts'
import { baselinesIncluding } from '../edits/baselines.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import { git, isAncestor, resolveRevision } from '../../project/git/git.ts'
import {
  diffTrees,
  pathsOf,
  readChanges,
  setIndexEntries,
  withEntries,
} from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { ownHolderId, isHolderAlive } from '../../project/state/lock-holders.ts'
import { listOtherVariants } from '../runs/claim-items.ts'
import { closeRun, hasAccepted } from '../runs/close-run.ts'
import { releaseItems } from '../runs/release-items.ts'
import { agentMessage } from '../runs/record-outcome.ts'
import { writeFiles } from './write-files.ts'

type AppliedNote = NonNullable<ApplyPlan['annotation']>

/** Marks the items as accepted. If no open item remains, closes the run and discards its other variants. */
async function recordAccept(tx: Store, { run: name, number, items }: JournalEntry): Promise<void> {
  const changes = items.map((it) => ({ number: it, state: 'accepted' as const }))
  const run = await tx.changeRunItems(name, changes)
  const ids = run.items.filter((item) => items.includes(item.number)).map(({ id }) => id)
  await tx.reassignClaimedEdits(claimOwners.run(run), claimOwners.accept(number), ids)
  if (openItems(run).length > 0) return
  await closeRun(tx, name, 'accepted', `Run "${name}" was accepted without this.`)
  for (const sibling of (await listOtherVariants(tx, run)).filter(isOpenRun)) {
    const reason = `Run "${name}" was accepted in place of "${sibling.name}", which had this change.`
    await closeRun(tx, sibling.name, 'discarded', reason)
  }
}

async function recordUndo(
  tx: Store,
  { run: name, items }: JournalEntry,
  undoes: number,
): Promise<void> {
  await tx.setJournalEntryState(undoes, 'undone')
  await releaseEdits(tx, claimOwners.accept(undoes))
  let run = await tx.getRun(name)
  if (isOpenRun(run)) {
    // The undone commits are still on the run's branch. Mark them open, so that `undoAccept` can drop them next.
    const changes = run.items.filter((item) => items.includes(item.number) && item.commit)
    run = await tx.changeRunItems(
      name,
      changes.map(({ number }) => ({ number, state: 'open' })),
    )
  }
  const undone = run.items.filter(
    (item) => items.includes(item.number) && item.state === 'accepted',
  )
  await releaseItems(
    tx,
    run,
    undone,
    `The accept of run "${name}" was undone, and this change with it.`,
  )
  const isEmpty = !hasAccepted(await tx.getRun(name))
  if (!isOpenRun(run) && isEmpty) await closeRun(tx, name, 'discarded', '')
}

/** Resolves an annotation after Apply now, or reopens it after an undo of that apply. */
async function recordApply(
  tx: Store,
  { undoes }: JournalEntry,
  { id, summary }: AppliedNote,
): Promise<void> {
  if (undoes !== null) await tx.setJournalEntryState(undoes, 'undone')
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

/** Finishes a journal entry: updates git's index, then records the result in one transaction. Safe to repeat. */
async function completeEntry(project: Project, entry: JournalEntry): Promise<void> {
  const { checkout, files, commit, number, undoes, annotation } = entry
  // Leave the index alone if `HEAD` has moved on: the user may have committed again after a crash.
  if (commit && (await resolveRevision(checkout, 'HEAD')) === commit.head.to)
    await setIndexEntries(checkout, await diffTrees(checkout, commit.index.from, commit.index.to))
  const changes = await readChanges(checkout, files.from, files.to)
  const baselines = await baselinesIncluding(tolerantEditContextOf(project, checkout), changes)
  await project.store.transaction(async (tx) => {
    for (const baseline of baselines) await tx.setBaseline(baseline)
    await tx.setJournalEntryState(number, 'done')
    if (annotation) await recordApply(tx, entry, annotation)
    else await (undoes === null ? recordAccept(tx, entry) : recordUndo(tx, entry, undoes))
  })
}

const originalsFolderOf = ({ layout }: Project, entry: number): string =>
  join(layout.stateDir, 'originals', String(entry))

/** Restores the files that a journal entry wrote, except those that the user has changed since. */
async function rollBackEntry(
  project: Project,
  { checkout, files, number }: JournalEntry,
): Promise<void> {
  const { store, layout } = project
  if (existsSync(checkout)) {
    const changed = await diffTrees(checkout, files.to, files.from)
    const restore = async (snapshot: Snapshot): Promise<void> => {
      const changedSince = new Set(pathsOf(await diffTrees(checkout, files.to, snapshot.tree)))
      const written = changed.filter(({ path }) => !changedSince.has(path))
      const tree = await withEntries(checkout, snapshot.tree, written)
      const folder = originalsFolderOf(project, number)
      await writeFiles(checkout, layout.stateDir, snapshot, tree, {
        saveIn: folder,
        restoreFrom: folder,
      })
    }
    await withSnapshot(checkout, restore, { include: pathsOf(changed) })
  }
  await store.setJournalEntryState(number, 'failed')
}

/**
 * Performs an accept, apply or undo atomically. The plan is journaled first, so that after a crash the next command can
 * roll it back, or complete it if `HEAD` has already moved.
 */
export async function executePlan(
  project: Project,
  subject: Run | { annotation: AppliedNote },
  plan: ApplyPlan,
  snapshot: Snapshot,
): Promise<void> {
  const { store, layout } = project
  const { checkout, files, commit, undoes } = plan
  const [name, stored] =
    'annotation' in subject
      ? ['', { ...plan, ...subject, holder: ownHolderId(layout) }]
      : [subject.name, plan]
  const entry = await store.transaction(async (tx) => {
    if ((await tx.listJournalEntries('under-way')).length === 0)
      return tx.addJournalEntry(name, stored)
    throw new PinloopError(
      'conflict',
      'Another accept, apply or undo is under way. Try again in a moment.',
    )
  })
  try {
    await writeFiles(checkout, layout.stateDir, snapshot, files.to, {
      saveIn: originalsFolderOf(project, entry.number),
      restoreFrom: undoes === null ? undefined : originalsFolderOf(project, undoes),
    })
    const reason = undoes === null ? `commit: Accept run ${name}` : `reset: Undo run ${name}`
    if (commit)
      await git(checkout, ['update-ref', '-m', reason, 'HEAD', commit.head.to, commit.head.from])
  } catch (error) {
    await rollBackEntry(project, entry)
    throw error
  }
  await completeEntry(project, entry).catch(async (error: unknown) => {
    // A run's journal entry is recovered with the run. An Apply now entry has no run, and would block all other entries
    // for as long as this process lives, so roll it back here.
    if (!name) await rollBackEntry(project, entry)
    throw error
  })
}

/** Whether a journal entry moved `HEAD`, regardless of what the user has committed or checked out since. */
async function hasMovedHead({ checkout, commit, undoes }: JournalEntry): Promise<boolean> {
  if (!commit || !existsSync(checkout)) return false
  const { from, to } = commit.head
  const visited = await git(checkout, ['log', '--walk-reflogs', '--format=%H', 'HEAD', '--'])
  if (visited.includes(`${to}\n${from}`)) return true
  // Without a reflog, go by ancestry. An undo moves `HEAD` to an ancestor, so its old commit must also be gone.
  const [hasNew, hasOld] = [
    await isAncestor(checkout, to, 'HEAD'),
    await isAncestor(checkout, from, 'HEAD'),
  ]
  return hasNew && (undoes === null || !hasOld)
}

/** Completes or rolls back a run's interrupted journal entries. An empty `run` selects those of Apply now. */
export async function recoverJournal(project: Project, run: string): Promise<void> {
  for (const entry of await project.store.listJournalEntries('under-way')) {
    if (entry.run !== run || (entry.holder && isHolderAlive(project.layout, entry.holder))) continue
    await ((await hasMovedHead(entry)) ? completeEntry : rollBackEntry)(project, entry)
  }
}
