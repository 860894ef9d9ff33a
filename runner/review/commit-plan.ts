import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { printable } from '../../model/printing.ts'
import type { Run, RunItem } from '../../model/runs/run.ts'
import { oneLine, shorten } from '../../model/text.ts'
import type { Transition, ApplyPlan } from '../../project/store/apply-journal.ts'
import { PINLOOP_IDENTITY, treeOf } from '../../project/git/commit.ts'
import { git } from '../../project/git/git.ts'
import { stagedTree } from '../../project/git/index-entries.ts'
import { mergeTrees, type TreeMerge } from '../../project/git/merge.ts'
import { commitSubject } from '../tasks/attempt.ts'

function commitMessageOf({ name }: Run, items: RunItem[]): string {
  const roots = items.filter(({ cause }) => !items.some(({ id }) => id === cause))
  const subject =
    roots.length === 1 && roots[0] ? roots[0].title : `Apply the feedback of run ${name}`
  const lines = items.map(
    (it) => `- ${shorten(oneLine(it.title), 200)}\n  ${shorten(oneLine(it.summary), 500)}`,
  )
  return printable(`${commitSubject(subject)}\n\n${lines.join('\n')}\n`)
}

/** Creates a commit with the user's identity and signature if git has them, else as Pinloop or unsigned. */
async function commitAsUser(
  checkout: string,
  tree: string,
  parent: string,
  input: string,
): Promise<{ id: string; remarks: string[] }> {
  const hasIdentity = await git(checkout, ['var', 'GIT_COMMITTER_IDENT'], { allowedExitCode: 128 })
  const options = { env: hasIdentity ? {} : PINLOOP_IDENTITY, input }
  const commit = (flag: string): Promise<string> =>
    git(checkout, ['commit-tree', flag, '-p', parent, tree], options)
  const setting = ['config', '--type=bool', 'commit.gpgSign']
  const signs = (await git(checkout, setting, { allowedExitCode: 1 })) === 'true'
  const signed = signs ? await commit('--gpg-sign').catch(debugError) : ''
  return {
    id: signed || (await commit('--no-gpg-sign')),
    remarks: signs && !signed ? ['Signing failed, so the commit is not signed.'] : [],
  }
}

/** Plans the index for a move of `HEAD` between two trees, so that the user's staged changes stay staged. */
export async function planIndex(
  checkout: string,
  trees: Transition,
): Promise<TreeMerge & { index: Transition }> {
  const from = await stagedTree(checkout)
  const merged = await mergeTrees(checkout, { base: trees.from, ours: from, theirs: trees.to })
  return { ...merged, index: { from, to: merged.tree } }
}

/** Prepares a commit on `HEAD` with only the run's change, and none of the user's uncommitted work. */
export async function planCommit(
  run: Run,
  items: RunItem[],
  change: Transition,
): Promise<{ commit: ApplyPlan['commit']; remarks: string[] }> {
  const { checkout, name } = run
  const head = await git(checkout, ['rev-parse', 'HEAD'])
  const before = await treeOf(checkout, head)
  const merged = await mergeTrees(checkout, { base: change.from, ours: before, theirs: change.to })
  const staged =
    merged.conflicts.length > 0
      ? undefined
      : await planIndex(checkout, { from: before, to: merged.tree })
  if (!staged || staged.conflicts.length > 0) {
    throw new PinloopError(
      'conflict',
      `The changes of run "${name}" cannot be told apart from your uncommitted work in ${(staged ?? merged).conflicts.join(', ')}. Nothing was changed. Commit yours first, or accept without --commit.`,
    )
  }
  if (merged.tree === before) return { commit: null, remarks: ['There was nothing to commit.'] }
  const message = commitMessageOf(run, items)
  const { id, remarks } = await commitAsUser(checkout, merged.tree, head, message)
  return { commit: { head: { from: head, to: id }, index: staged.index }, remarks }
}
