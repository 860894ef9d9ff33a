import { PinloopError } from '../../model/error.ts'
import { BY_HAND, isOpenRun, type Run, type Verdict } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import type { Transfer, TransferPlan } from '../../server/store/transfers.ts'
import { treeOf } from '../git/commit.ts'
import { git, resolveRevision } from '../git/git.ts'
import { withSnapshot } from '../git/snapshot.ts'
import { readCheckout } from '../git/status.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import { keepChange } from '../worktrees/keep.ts'
import { planIndex } from './commit-plan.ts'
import { dropItems } from './discard.ts'
import { carryOut } from './transfer.ts'
import { verdictOn } from './verdict.ts'
import { mergeIntoFiles } from './write-files.ts'

/** The accept's commit goes too, while it is the last one and no remote has it. */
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

async function undo(project: Project, held: Run, accept: Transfer): Promise<Verdict> {
  const { checkout, files, items: numbers, number } = accept
  const { name } = held
  for (const tree of [files.from, files.to]) {
    if (await resolveRevision(checkout, `${tree}^{tree}`)) continue
    throw new PinloopError(
      'not-ready',
      `The accept of run "${name}" is too old to undo: git has collected what it replaced.`,
    )
  }
  if (isOpenRun(held)) await adoptHandEdits(project, held)
  const commit = await withSnapshot(checkout, async (snapshot) => {
    const { tree, conflicts } = await mergeIntoFiles(checkout, snapshot, {
      from: files.to,
      to: files.from,
    })
    if (conflicts.length > 0)
      throw new PinloopError(
        'conflict',
        `Undoing run "${name}" conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. Set those changes aside, and undo again.`,
      )
    const { branch } = await readCheckout(checkout)
    if (tree === snapshot.tree && files.from !== files.to && branch !== held.origin)
      throw new PinloopError(
        'conflict',
        `The last accept, of run "${name}", is not in these files. It was made on ${held.origin}.`,
      )
    const move = { from: snapshot.tree, to: tree }
    const plan = {
      checkout,
      items: numbers,
      files: move,
      commit: await planUncommit(accept),
      undoes: number,
    }
    await carryOut(project, held, plan, snapshot)
    return plan.commit
  })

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

/** Takes back the last accept into this checkout, and keeps what the person has done since. */
export async function undoAccept(project: Project): Promise<Verdict> {
  const { store, layout } = project
  const accept = (await store.listTransfers('done')).findLast(
    ({ checkout, undoes }) => checkout === layout.root && undoes === null,
  )
  if (!accept) throw new PinloopError('not-found', 'There is no accept to undo in this checkout.')
  return withRun(project, accept.run, (run) => undo(project, run, accept), { evenClosed: true })
}
