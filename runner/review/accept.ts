import { existsSync } from 'node:fs'
import { PinloopError } from '../../model/error.ts'
import { isOpenRun, openItems, type Run, type Verdict } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { withSnapshot } from '../git/snapshot.ts'
import { siblingsOf } from '../runs/claims.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import { planCommit } from './commit-plan.ts'
import { itemsNamed, treeWith, withDependencies } from './selection.ts'
import { carryOut } from './transfer.ts'
import { verdictOn } from './verdict.ts'
import { mergeIntoFiles } from './write-files.ts'

export type AcceptRequest = {
  name: string
  only?: string[] | undefined
  commit?: boolean | undefined
}

export function requireCheckout({ name, checkout, branch }: Run): void {
  if (existsSync(checkout)) return
  throw new PinloopError(
    'not-ready',
    `Run "${name}" started in ${checkout}, which is gone. Its changes are on the branch ${branch}.`,
  )
}

async function accept(
  project: Project,
  held: Run,
  { name, only, commit }: AcceptRequest,
): Promise<Verdict> {
  requireCheckout(held)
  const run = await adoptHandEdits(project, held)
  const { checkout } = run
  const wanted = only ? itemsNamed(run, only) : openItems(run)
  const items = only ? await withDependencies(checkout, run, wanted) : wanted
  const change = {
    from: (await treeWith(checkout, run, [])).tree,
    to: (await treeWith(checkout, run, items)).tree,
  }

  const planned = await withSnapshot(checkout, async (snapshot) => {
    const { tree, conflicts } = await mergeIntoFiles(checkout, snapshot, change)
    if (conflicts.length > 0) {
      throw new PinloopError(
        'conflict',
        `Run "${name}" conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. See the lines with: pinloop diff ${name}. Redo them on today's files with: pinloop update ${name}`,
      )
    }
    const history = commit ? await planCommit(run, items, change) : { commit: null, remarks: [] }
    const files = { from: snapshot.tree, to: tree }
    const plan = {
      checkout,
      items: items.map(({ number }) => number),
      files,
      commit: history.commit,
      undoes: null,
    }
    await carryOut(project, run, plan, snapshot)
    return history
  })
  return verdictOn(project, name, {
    items,
    wanted,
    commit: planned.commit?.head.to,
    remarks: planned.remarks,
  })
}

/** Merges a run's changes into the checkout that it started from, all or nothing. */
export function acceptRun(project: Project, request: AcceptRequest): Promise<Verdict> {
  return withRun(project, request.name, async (run) => {
    // Accepting one variant discards the others, so none of them may be at work.
    const siblings = (await siblingsOf(project.store, run)).filter(isOpenRun)
    const holdingAll = siblings.reduce(
      (work, { name }) =>
        () =>
          withRun(project, name, work),
      () => accept(project, run, request),
    )
    return holdingAll()
  })
}
