import { PinloopError } from '../../model/error.ts'
import {
  BY_HAND,
  isOpenRun,
  type Applied,
  type Run,
  type ReviewResult,
} from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import type { JournalEntry, ApplyPlan } from '../../project/store/apply-journal.ts'
import { treeOf } from '../../project/git/commit.ts'
import { git, resolveRevision } from '../../project/git/git.ts'
import { diffTrees, pathsOf } from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { readCheckout, requireNoGitOperation } from '../../project/git/status.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { backUpChange } from '../worktrees/backups.ts'
import { planIndex } from './commit-plan.ts'
import { dropItems } from './discard.ts'
import { executePlan } from '../checkout/apply-journal.ts'
import { finishReview } from './review-result.ts'
import { mergeIntoFiles } from '../checkout/write-files.ts'

/** Plans to remove an accept's commit, but only if it is still `HEAD` and no remote branch contains it. */
async function planUncommit({ checkout, commit }: JournalEntry): Promise<ApplyPlan['commit']> {
  if (!commit || (await resolveRevision(checkout, 'HEAD')) !== commit.head.to) return null
  const { from: to, to: from } = commit.head
  if (await git(checkout, ['for-each-ref', '--count=1', '--contains', from, 'refs/remotes']))
    return null
  const { index, conflicts } = await planIndex(checkout, {
    from: await treeOf(checkout, from),
    to: await treeOf(checkout, to),
  })
  return conflicts.length > 0 ? null : { head: { from, to }, index }
}

/** Reverts an accept or apply in the checkout. `what` names it in errors; `branch` is where it was made, if known. */
async function revertEntry(
  project: Project,
  subject: Parameters<typeof executePlan>[1],
  done: JournalEntry,
  { what, branch }: { what: string; branch?: string },
): Promise<ApplyPlan['commit']> {
  const { checkout, files, items, number } = done
  requireNoGitOperation(checkout)
  for (const tree of [files.from, files.to]) {
    if (await resolveRevision(checkout, `${tree}^{tree}`)) continue
    throw new PinloopError(
      'not-ready',
      `The change of ${what} is too old to undo: git has collected what it replaced.`,
    )
  }
  const include = pathsOf(await diffTrees(checkout, files.from, files.to))
  const write = async (snapshot: Snapshot): Promise<ApplyPlan['commit']> => {
    const { tree, conflicts } = await mergeIntoFiles(checkout, snapshot, {
      from: files.to,
      to: files.from,
    })
    if (conflicts.length > 0)
      throw new PinloopError(
        'conflict',
        `Undoing ${what} conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. Set those changes aside, and undo again.`,
      )
    const isAbsent = tree === snapshot.tree && files.from !== files.to
    if (isAbsent && branch !== undefined && (await readCheckout(checkout)).branch !== branch)
      throw new PinloopError(
        'conflict',
        `The last accept, of ${what}, is not in these files. It was made on ${branch}.`,
      )
    const move = { from: snapshot.tree, to: tree }
    const plan = { checkout, items, files: move, commit: await planUncommit(done), undoes: number }
    await executePlan(project, subject, plan, snapshot)
    return plan.commit
  }
  return withSnapshot(checkout, write, { include })
}

async function undoApply(project: Project, apply: JournalEntry, id: string): Promise<Applied> {
  const annotation = { id, summary: 'The change was undone.' }
  await revertEntry(project, { annotation }, apply, { what: `annotation ${id}` })
  const changed = await diffTrees(apply.checkout, apply.files.from, apply.files.to)
  return {
    annotation: await project.store.getAnnotation(id, { withDeleted: true }),
    files: pathsOf(changed),
  }
}

async function undoAccept(
  project: Project,
  lockedRun: Run,
  accept: JournalEntry,
): Promise<ReviewResult> {
  const { name, origin } = lockedRun
  const numbers = accept.items
  if (isOpenRun(lockedRun)) await recordManualEdits(project, lockedRun)
  const commit = await revertEntry(project, lockedRun, accept, {
    what: `run "${name}"`,
    branch: origin,
  })

  const run = await project.store.getRun(name)
  const items = run.items.filter((item) => numbers.includes(item.number))
  const onBranch = items.filter(({ state }) => state === 'open')
  const reason = `The accept of run "${name}" was undone, and this change with it.`
  const { backups = [] } =
    onBranch.length > 0 ? await dropItems(project, run, onBranch, reason) : {}
  for (const { id, commit: own, state } of items)
    if (id === BY_HAND && own && state === 'dropped')
      backups.push(...(await backUpChange(project.layout, run, BY_HAND, `${own}^`, own)))
  const commitRemark = commit
    ? 'Its commit is gone too.'
    : 'Its commit stays, and your files now take it back.'
  return finishReview(project, name, {
    items,
    backups,
    remarks: accept.commit ? [commitRemark] : [],
  })
}

/**
 * Undoes the last accept or apply in this checkout, and preserves the user's later changes. With `id`, undoes the apply
 * of that annotation, even if others came after it.
 */
export async function undoLast(project: Project, id?: string): Promise<ReviewResult | Applied> {
  const { store, layout } = project
  const last = (await store.listJournalEntries('done')).findLast(
    ({ checkout, undoes, annotation }) =>
      checkout === layout.root && undoes === null && (id === undefined || annotation?.id === id),
  )
  const wanted = id === undefined ? 'accept to undo' : `apply of annotation ${id} to undo`
  if (!last) throw new PinloopError('not-found', `There is no ${wanted} in this checkout.`)
  if (last.annotation) return undoApply(project, last, last.annotation.id)
  return withRunLock(project, last.run, (run) => undoAccept(project, run, last), {
    allowClosed: true,
  })
}
