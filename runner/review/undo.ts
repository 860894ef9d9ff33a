import { PinloopError } from '../../model/error.ts'
import {
  BRANCH_PREFIX,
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
import { diffTrees, hasObjects, pathsOf } from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { requireNoGitOperation } from '../../project/git/status.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { backUpChange } from '../worktrees/backups.ts'
import { planIndex } from './commit-plan.ts'
import { dropItems } from './discard.ts'
import { executePlan } from '../checkout/apply-journal.ts'
import { describeOtherCheckout, finishReview } from './review-result.ts'
import { mergeIntoFiles } from '../checkout/write-files.ts'

/** Plans to remove an accept's commit, but only if it is still `HEAD` and no remote branch contains it. */
async function planUncommit({ checkout, commit }: JournalEntry): Promise<ApplyPlan['commit']> {
  if (!commit || (await resolveRevision(checkout, 'HEAD')) !== commit.head.to) return null
  const { from: to, to: from } = commit.head
  if (await git(checkout, ['for-each-ref', '--count=1', '--contains', from, 'refs/remotes']))
    return null
  const trees = { from: await treeOf(checkout, from), to: await treeOf(checkout, to) }
  const { index, conflicts } = await planIndex(checkout, trees)
  return conflicts.length > 0 ? null : { head: { from, to }, index }
}

/** `accept --commit` makes its commit at most this long before the time that Pinloop records for the accept. */
const COMMIT_LEAD_MS = 60_000

/** Names the git stash or other branch that has changed one of these paths since an accept or apply, if any has. */
async function findChangeElsewhere(
  { checkout, time }: JournalEntry,
  paths: string[],
): Promise<string> {
  if (paths.length === 0) return ''
  const stashes = await git(checkout, ['stash', 'list', '--format=%H'])
  const since = time ? [`--since=${new Date(time - COMMIT_LEAD_MS).toISOString()}`] : []
  const tips = [`--exclude=${BRANCH_PREFIX}*`, '--branches', ...(stashes.match(/\w+/g) ?? [])]
  const flags = ['-1', '--format=%S', '--full-history', ...since]
  const tip = await git(checkout, ['log', ...flags, ...tips, '^HEAD', '--', ...paths.slice(0, 200)])
  return tip && (stashes.split('\n').includes(tip) ? 'your stash' : `the branch ${tip}`)
}

/** Reverts an accept or apply in its checkout. Returns the paths that it had changed, and remarks for the user. */
async function revertEntry(
  project: Project,
  done: JournalEntry,
): Promise<{ paths: string[]; remarks: string[] }> {
  const { checkout, files, items, number, run, annotation } = done
  const what = annotation ? `annotation ${annotation.id}` : `run "${run}"`
  requireNoGitOperation(checkout)
  if (!(await hasObjects(checkout, [files.from, files.to])))
    throw new PinloopError(
      'not-ready',
      `The change of ${what} is too old to undo: git has collected what it replaced.`,
    )
  const paths = pathsOf(await diffTrees(checkout, files.from, files.to))
  const write = async (snapshot: Snapshot): Promise<string[]> => {
    const reversal = { from: files.to, to: files.from }
    const { tree, conflicts } = await mergeIntoFiles(checkout, snapshot, reversal)
    if (conflicts.length > 0)
      throw new PinloopError(
        'conflict',
        `Undoing ${what} conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. Set those changes aside, and undo again.`,
      )
    const reverted = new Set(pathsOf(await diffTrees(checkout, snapshot.tree, tree)))
    const absent = paths.filter((path) => !reverted.has(path))
    const place = await findChangeElsewhere(done, absent)
    if (place)
      throw new PinloopError(
        'conflict',
        `The change of ${what} is not in ${absent.join(', ')}, and ${place} has changes there. Nothing was changed. Bring them back into your files, and undo again.`,
      )
    const commit = await planUncommit(done)
    const move = { from: snapshot.tree, to: tree }
    const plan = { checkout, items, files: move, commit, undoes: number }
    const reply = annotation && { annotation: { ...annotation, summary: 'The change was undone.' } }
    await executePlan(project, run, { ...plan, ...reply }, snapshot)
    const remarks: string[] = []
    if (paths.length > 0 && reverted.size === 0)
      remarks.push('Your files no longer had the change, so they stay as they are.')
    if (commit) remarks.push('Its commit is gone too.')
    else if (done.commit) remarks.push('Its commit stays, and your files now take it back.')
    return remarks
  }
  return { paths, remarks: await withSnapshot(checkout, write, { include: paths }) }
}

async function undoAccept(
  project: Project,
  lockedRun: Run,
  accept: JournalEntry,
): Promise<ReviewResult> {
  const { name } = lockedRun
  if (isOpenRun(lockedRun)) await recordManualEdits(project, lockedRun)
  const { remarks } = await revertEntry(project, accept)

  const run = await project.store.getRun(name)
  const items = run.items.filter((item) => accept.items.includes(item.number))
  const onBranch = items.filter(({ state }) => state === 'open')
  const reason = `The accept of run "${name}" was undone, and this change with it.`
  const { backups = [] } =
    onBranch.length > 0 ? await dropItems(project, run, onBranch, reason) : {}
  for (const { id, commit: own, state } of items)
    if (id === BY_HAND && own && state === 'dropped')
      backups.push(...(await backUpChange(project.layout, run, BY_HAND, `${own}^`, own)))
  remarks.unshift(...describeOtherCheckout(project, accept.checkout))
  return finishReview(project, name, { items, backups, remarks })
}

/**
 * Undoes the last accept or apply in this checkout, and preserves the user's later changes. With `id`, undoes the apply
 * of that annotation, even if others came after it.
 */
export async function undoLast(project: Project, id?: string): Promise<ReviewResult | Applied> {
  const { store, layout } = project
  const entries = (await store.listJournalEntries('done')).filter(
    ({ undoes, annotation }) => undoes === null && (id === undefined || annotation?.id === id),
  )
  const last = entries.findLast((it) => [it.checkout, it.requestedIn].includes(layout.root))
  if (!last) {
    const wanted = id === undefined ? 'accept to undo' : `apply of annotation ${id} to undo`
    const other = entries.at(-1)
    const hint = other ? ` The last one was made in ${other.checkout}. Undo it there.` : ''
    throw new PinloopError('not-found', `There is no ${wanted} in this checkout.${hint}`)
  }
  if (!last.annotation)
    return withRunLock(project, last.run, (run) => undoAccept(project, run, last), {
      allowClosed: true,
    })
  const { paths: files } = await revertEntry(project, last)
  return { annotation: await store.getAnnotation(last.annotation.id, { withDeleted: true }), files }
}
