import { PinloopError } from '../../model/error.ts'
import { isOpenRun, openItems, type Run, type ReviewResult } from '../../model/runs/run.ts'
import { shorten } from '../../model/text.ts'
import type { Project } from '../../project/project.ts'
import { gitList, isAncestor } from '../../project/git/git.ts'
import { ABSENT, diffTrees, pathsOf } from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { isDetached, readCheckout, requireNoGitOperation } from '../../project/git/status.ts'
import { listOtherVariants } from '../runs/claim-items.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { startingCommitOf } from '../worktrees/worktree.ts'
import { planCommit } from './commit-plan.ts'
import { findOpenItems, replayItems, withDependencies } from './select-items.ts'
import { executePlan } from '../checkout/apply-journal.ts'
import { describeOtherCheckout, finishReview, requireCommits } from './review-result.ts'
import { mergeIntoFiles } from '../checkout/write-files.ts'

export type AcceptRequest = {
  name: string
  only?: string[] | undefined
  commit?: boolean | undefined
  /** If false, accept refuses when the checkout has left the run's original branch, so the user can be asked first. */
  elsewhere?: boolean | undefined
}

/** Returns a warning if the checkout is on another branch, and that branch lacks the run's starting commit. */
async function describeBranchMismatch(run: Run): Promise<string | undefined> {
  const { name, checkout, origin } = run
  const { branch, head } = await readCheckout(checkout)
  if (branch === origin && !isDetached(branch)) return undefined
  if (head && (await isAncestor(checkout, await startingCommitOf(run), head))) return undefined
  const nameOf = (it: string): string => (isDetached(it) ? 'a detached HEAD' : it)
  return `Run "${name}" began on ${nameOf(origin)}, and the checkout is now on ${nameOf(branch)}.`
}

async function describeIgnored(
  checkout: string,
  paths: string[],
  isCommitted: boolean,
): Promise<string[]> {
  if (paths.length === 0) return []
  const flags = ['-z', isCommitted ? '--cached' : '--others', '--ignored', '--exclude-standard']
  const ignored = await gitList(checkout, ['ls-files', ...flags, '--', ...paths.slice(0, 200)])
  const advice = isCommitted
    ? 'The commit includes that. Take out with git rm --cached what should not be in the repository.'
    : 'Commit with git add --force what should be in the repository.'
  return ignored.length > 0 ? [`Git ignores ${shorten(ignored.join(', '), 500)}. ${advice}`] : []
}

async function accept(
  project: Project,
  lockedRun: Run,
  { name, only, commit, elsewhere = true }: AcceptRequest,
): Promise<ReviewResult> {
  requireNoGitOperation(lockedRun.checkout)
  await requireCommits(project, lockedRun)
  const branchMismatch = await describeBranchMismatch(lockedRun)
  if (branchMismatch && !elsewhere)
    throw new PinloopError('conflict', `${branchMismatch} Accept it here?`, {
      reason: 'other-branch',
    })
  const run = await recordManualEdits(project, lockedRun)
  const { checkout } = run
  const wanted = only ? findOpenItems(run, only) : openItems(run)
  const items = only ? await withDependencies(checkout, run, wanted) : wanted
  const change = {
    from: (await replayItems(checkout, run, [])).tree,
    to: (await replayItems(checkout, run, items)).tree,
  }

  const differences = await diffTrees(checkout, change.from, change.to)
  const added = differences.filter(({ oldMode }) => oldMode === ABSENT)
  // Snapshot the checkout with any git-ignored files that the run modifies: an earlier accept may have written them.
  const include = pathsOf(differences.filter(({ oldMode }) => oldMode !== ABSENT))

  const write = async (snapshot: Snapshot): ReturnType<typeof planCommit> => {
    const { tree, conflicts } = await mergeIntoFiles(checkout, snapshot, change)
    if (conflicts.length > 0) {
      throw new PinloopError(
        'conflict',
        `Run "${name}" conflicts with your changes in ${conflicts.join(', ')}. Nothing was changed. See the lines with: pinloop diff ${name}. Redo them on today's files with: pinloop update ${name}`,
        { reason: 'merge-conflict' },
      )
    }
    const history = commit ? await planCommit(run, items, change) : { commit: null, remarks: [] }
    const files = { from: snapshot.tree, to: tree }
    const numbers = items.map(({ number }) => number)
    const plan = { checkout, items: numbers, files, commit: history.commit, undoes: null }
    await executePlan(project, name, plan, snapshot)
    return history
  }
  const planned = await withSnapshot(checkout, write, { include })
  return finishReview(project, name, {
    items,
    wanted,
    commit: planned.commit?.head.to,
    remarks: [
      ...describeOtherCheckout(project, checkout),
      ...(branchMismatch ? [branchMismatch] : []),
      ...planned.remarks,
      ...(await describeIgnored(checkout, pathsOf(added), planned.commit !== null)),
    ],
  })
}

/** Merges a run's changes into the checkout that it started from, all or nothing. */
export function acceptRun(project: Project, request: AcceptRequest): Promise<ReviewResult> {
  return withRunLock(project, request.name, async (run) => {
    // Accepting one variant discards the others, so lock them all to be sure that none is in use.
    const siblings = (await listOtherVariants(project.store, run)).filter(isOpenRun)
    const lockAndAccept = ([next, ...rest]: Run[]): Promise<ReviewResult> =>
      next
        ? withRunLock(project, next.name, () => lockAndAccept(rest))
        : accept(project, run, request)
    return lockAndAccept(siblings)
  })
}
