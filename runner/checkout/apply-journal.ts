import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { isOpenRun, openItems } from '../../model/runs/run.ts'
import { RESOLVED, WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import type { Project } from '../../project/project.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import { tryLstat } from '../../project/system/text-files.ts'
import type { Store } from '../../project/store/store.ts'
import type { JournalEntry, ApplyPlan } from '../../project/store/apply-journal.ts'
import { tolerantEditContextOf } from '../edits/edit-context.ts'
import { baselinesIncluding } from '../edits/baselines.ts'
import { releaseEdits, claimOwners } from '../edits/claim-edits.ts'
import { git, isAncestor, resolveRevision } from '../../project/git/git.ts'
import { moveIndex } from '../../project/git/index-entries.ts'
import {
  ABSENT,
  diffTrees,
  hasObjects,
  pathsOf,
  readChanges,
  SUBMODULE,
  withEntries,
} from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { ownHolderId, isHolderAlive } from '../../project/state/lock-holders.ts'
import { listOtherVariants } from '../runs/claim-items.ts'
import { closeRun, hasAccepted } from '../runs/close-run.ts'
import { releaseItems } from '../runs/release-items.ts'
import { agentMessage } from '../runs/record-outcome.ts'
import { originalsFolderOf, pruneOriginals } from './originals.ts'
import { writeFiles } from './write-files.ts'

type AppliedNote = NonNullable<ApplyPlan['annotation']>

/** Marks a run's items as accepted. If none stays open, closes the run and discards any runs that are alternatives. */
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
  await releaseEdits(tx, claimOwners.accept(undoes))
  let run = await tx.getRun(name)
  if (isOpenRun(run)) {
    // An undone accept's commits are still on the run's branch. Mark their items open, for `undoAccept` to drop next.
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

const treesOf = ({ files, commit }: JournalEntry): string[] =>
  [files, ...(commit ? [commit.index] : [])].flatMap(({ from, to }) => [from, to])

/** Creates or deletes the refs that keep `git gc` from deleting the trees of an unfinished accept, apply or undo. */
async function setPins({ layout }: Project, entry: JournalEntry, isPinned: boolean): Promise<void> {
  const commands = treesOf(entry).map((tree, index) => {
    const ref = `refs/pinloop/journal/${entry.number}-${index}`
    return isPinned ? `update ${ref} ${tree}\n` : `delete ${ref}\n`
  })
  await git(repositoryOf(layout), ['update-ref', '--stdin'], { input: commands.join('') })
}

/** Sets git's index to its state before or after an accept or undo, unless `HEAD` is not at the matching commit. */
async function syncIndex({ checkout, commit }: JournalEntry, side: 'from' | 'to'): Promise<void> {
  if (!commit || (await resolveRevision(checkout, 'HEAD')) !== commit.head[side]) return
  await moveIndex(checkout, commit.index[side === 'to' ? 'from' : 'to'], commit.index[side])
}

/** Records an accept, apply or undo as done, in one transaction. If its git trees are gone, no baseline is updated. */
async function completeEntry(
  project: Project,
  entry: JournalEntry,
  hasTrees = true,
): Promise<void> {
  const { checkout, files, number, undoes, annotation } = entry
  const changes = hasTrees ? await readChanges(checkout, files.from, files.to) : []
  const baselines = await baselinesIncluding(tolerantEditContextOf(project, checkout), changes)
  await setPins(project, entry, false)
  await project.store.transaction(async (tx) => {
    for (const baseline of baselines) await tx.setBaseline(baseline)
    await tx.setJournalEntryState(number, 'done')
    if (undoes !== null) await tx.setJournalEntryState(undoes, 'undone')
    if (annotation) await recordApply(tx, entry, annotation)
    else await (undoes === null ? recordAccept(tx, entry) : recordUndo(tx, entry, undoes))
  })
}

/** Reverts the files and index entries that an unfinished accept, apply or undo wrote, unless the user changed them. */
async function restoreCheckout(project: Project, entry: JournalEntry): Promise<void> {
  const { checkout, files, number } = entry
  const changed = await diffTrees(checkout, files.to, files.from)
  const folder = originalsFolderOf(project, number)
  const restore = async (snapshot: Snapshot): Promise<void> => {
    const changedSince = new Set(pathsOf(await diffTrees(checkout, files.to, snapshot.tree)))
    const written = changed.filter(({ path }) => !changedSince.has(path))
    const tree = await withEntries(checkout, snapshot.tree, written)
    await writeFiles(checkout, project.layout.stateDir, snapshot, tree, {
      saveIn: folder,
      restoreFrom: folder,
    })
  }
  await withSnapshot(checkout, restore, { include: pathsOf(changed) })
  await syncIndex(entry, 'from')
}

/** Tells the user, on the run or in the note's thread, which files an interrupted write to the checkout affected. */
async function reportUnrestored(
  { store }: Project,
  { run, annotation, paths }: JournalEntry,
): Promise<void> {
  const error = `A change to your checkout was interrupted and cannot be taken back, because git has collected what it replaced. Only some of its files may be written. Check ${paths?.join(', ') ?? 'them'} with: git diff`
  const change = { event: 'message.added', actor: 'agent', message: agentMessage(error) } as const
  if (!annotation) await store.changeRun(run, { error })
  else await store.changeAnnotation(annotation.id, () => change).catch(debugError)
}

async function rollBackEntry(
  project: Project,
  entry: JournalEntry,
  hasTrees = true,
): Promise<void> {
  if (existsSync(entry.checkout))
    await (hasTrees ? restoreCheckout : reportUnrestored)(project, entry)
  await setPins(project, entry, false)
  await project.store.setJournalEntryState(entry.number, 'failed')
}

/** Lists the paths that an accept, apply or undo changes. With no commit, throws if a file to delete is not on disk. */
async function listChangedPaths({ checkout, files, commit }: ApplyPlan): Promise<string[]> {
  const differences = await diffTrees(checkout, files.from, files.to)
  const notOnDisk = differences.filter(
    ({ path, mode, oldMode }) =>
      mode === ABSENT && oldMode !== SUBMODULE && !tryLstat(join(checkout, path)),
  )
  if (commit || notOnDisk.length === 0) return pathsOf(differences)
  throw new PinloopError(
    'conflict',
    `This change deletes ${pathsOf(notOnDisk).join(', ')}, which your sparse checkout leaves out. Nothing was changed. Check that out first with: git sparse-checkout add <folder>`,
  )
}

/**
 * Performs an accept, apply or undo atomically. Its plan is stored first, so that after a crash the next command can
 * roll it back, or complete it if `HEAD` has already moved. `run` is empty for Apply now.
 */
export async function executePlan(
  project: Project,
  run: string,
  plan: ApplyPlan,
  snapshot: Snapshot,
): Promise<void> {
  const { store, layout } = project
  const { checkout, files, commit, undoes } = plan
  const stored = {
    ...plan,
    paths: await listChangedPaths(plan),
    requestedIn: layout.root,
    time: Date.now(),
    ...(!run && { holder: ownHolderId(layout) }),
  }
  const entry = await store.transaction(async (tx) => {
    if ((await tx.listJournalEntries('under-way')).length === 0)
      return tx.addJournalEntry(run, stored)
    throw new PinloopError(
      'conflict',
      'Another accept, apply or undo is under way. Try again in a moment.',
    )
  })
  try {
    await setPins(project, entry, true)
    await pruneOriginals(project, undoes)
    await writeFiles(checkout, layout.stateDir, snapshot, files.to, {
      saveIn: originalsFolderOf(project, entry.number),
      restoreFrom: undoes === null ? undefined : originalsFolderOf(project, undoes),
    })
    if (commit) {
      // Git's index is updated first: if it lagged behind `HEAD`, the user's next commit would revert the change.
      await moveIndex(checkout, commit.index.from, commit.index.to)
      const reason = undoes === null ? `commit: Accept run ${run}` : `reset: Undo run ${run}`
      await git(checkout, ['update-ref', '-m', reason, 'HEAD', commit.head.to, commit.head.from])
    }
    // Apply now has no run whose lock would trigger crash recovery, so it is rolled back if it cannot be recorded.
    if (!run) await completeEntry(project, entry)
  } catch (error) {
    await rollBackEntry(project, entry)
    throw error
  }
  if (run) await completeEntry(project, entry)
}

/** Whether an interrupted accept or undo moved `HEAD`, whatever the user has committed or checked out since. */
async function hasMovedHead({ checkout, commit, undoes }: JournalEntry): Promise<boolean> {
  if (!commit || !existsSync(checkout)) return false
  const { from, to } = commit.head
  const visited = await git(checkout, ['log', '--walk-reflogs', '--format=%H', 'HEAD', '--'])
  if (visited.includes(`${to}\n${from}`)) return true
  // If `git gc` deleted the old or the new commit, `HEAD` is at the other, since its commit is never deleted.
  if (!(await hasObjects(checkout, [from, to]))) return hasObjects(checkout, [to])
  // With no reflog, ancestry shows if `HEAD` moved. An undo goes back, so the undone commit must be no ancestor now.
  const [hasNew, hasOld] = [
    await isAncestor(checkout, to, 'HEAD'),
    await isAncestor(checkout, from, 'HEAD'),
  ]
  return hasNew && (undoes === null || !hasOld)
}

/** Completes or rolls back a run's interrupted accepts and undos. An empty `run` selects the writes of Apply now. */
export async function recoverJournal(project: Project, run: string): Promise<void> {
  for (const entry of await project.store.listJournalEntries('under-way')) {
    if (entry.run !== run || (entry.holder && isHolderAlive(project.layout, entry.holder))) continue
    const hasTrees = await hasObjects(repositoryOf(project.layout), treesOf(entry))
    const isDone = await hasMovedHead(entry)
    // Older Pinloop versions updated git's index after `HEAD`, so a crash may have left the index behind.
    if (isDone && hasTrees) await syncIndex(entry, 'to')
    await (isDone ? completeEntry : rollBackEntry)(project, entry, hasTrees)
  }
}
