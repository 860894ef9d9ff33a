import { PinloopError } from '../../model/error.ts'
import { BY_HAND, isOpenRun, type Applied, type Run, type Verdict } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import type { Transfer, TransferPlan } from '../../server/store/transfers.ts'
import { treeOf } from '../git/commit.ts'
import { git, resolveRevision } from '../git/git.ts'
import { diffTrees, pathsOf } from '../git/objects.ts'
import { withSnapshot, type Snapshot } from '../git/snapshot.ts'
import { readCheckout, requireNothingHalfDone } from '../git/status.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import { keepChange } from '../worktrees/keep.ts'
import { planIndex } from './commit-plan.ts'
import { dropItems } from './discard.ts'
import { carryOut } from './transfer.ts'
import { verdictOn } from './verdict.ts'
import { mergeIntoFiles } from './write-files.ts'

/** Plans to remove an accept's commit, but only if it is still `HEAD` and no remote branch contains it. */
async function planUncommit({ checkout, commit }: Transfer): Promise<TransferPlan['commit']> {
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
async function takeBack(
  project: Project,
  subject: Parameters<typeof carryOut>[1],
  done: Transfer,
  { what, branch }: { what: string; branch?: string },
): Promise<TransferPlan['commit']> {
  const { checkout, files, items, number } = done
  requireNothingHalfDone(checkout)
  for (const tree of [files.from, files.to]) {
    if (await resolveRevision(checkout, `${tree}^{tree}`)) continue
    throw new PinloopError(
      'not-ready',
      `The change of ${what} is too old to undo: git has collected what it replaced.`,
    )
  }
  const also = pathsOf(await diffTrees(checkout, files.from, files.to))
  const write = async (snapshot: Snapshot): Promise<TransferPlan['commit']> => {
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
    await carryOut(project, subject, plan, snapshot)
    return plan.commit
  }
  return withSnapshot(checkout, write, { also })
}

async function undoApply(project: Project, apply: Transfer, id: string): Promise<Applied> {
  const annotation = { id, summary: 'The change was undone.' }
  await takeBack(project, { annotation }, apply, { what: `annotation ${id}` })
  const changed = await diffTrees(apply.checkout, apply.files.from, apply.files.to)
  return {
    annotation: await project.store.getAnnotation(id, { withDeleted: true }),
    files: pathsOf(changed),
  }
}

async function undoAccept(project: Project, held: Run, accept: Transfer): Promise<Verdict> {
  const { name, origin } = held
  const numbers = accept.items
  if (isOpenRun(held)) await adoptHandEdits(project, held)
  const commit = await takeBack(project, held, accept, { what: `run "${name}"`, branch: origin })

  const run = await project.store.getRun(name)
  const items = run.items.filter((item) => numbers.includes(item.number))
  const onBranch = items.filter(({ state }) => state === 'open')
  const reason = `The accept of run "${name}" was undone, and this change with it.`
  const { kept = [] } = onBranch.length > 0 ? await dropItems(project, run, onBranch, reason) : {}
  for (const { id, commit: own, state } of items)
    if (id === BY_HAND && own && state === 'dropped')
      kept.push(...(await keepChange(project.layout, run, BY_HAND, `${own}^`, own)))
  const fate = commit
    ? 'Its commit is gone too.'
    : 'Its commit stays, and your files now take it back.'
  return verdictOn(project, name, { items, kept, remarks: accept.commit ? [fate] : [] })
}

/**
 * Undoes the last accept or apply in this checkout, and preserves the user's later changes. With `id`, undoes the apply
 * of that annotation, even if others came after it.
 */
export async function undoLast(project: Project, id?: string): Promise<Verdict | Applied> {
  const { store, layout } = project
  const last = (await store.listTransfers('done')).findLast(
    ({ checkout, undoes, annotation }) =>
      checkout === layout.root && undoes === null && (id === undefined || annotation?.id === id),
  )
  const wanted = id === undefined ? 'accept to undo' : `apply of annotation ${id} to undo`
  if (!last) throw new PinloopError('not-found', `There is no ${wanted} in this checkout.`)
  if (last.annotation) return undoApply(project, last, last.annotation.id)
  return withRun(project, last.run, (run) => undoAccept(project, run, last), { evenClosed: true })
}
