import type { ClassifyFile } from '../../model/annotations/classify-artifact.ts'
import { isFeatureDocument } from '../../model/runs/feature.ts'
import { BY_HAND, committedItems, type Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { treeOf } from '../../project/git/commit.ts'
import { diffTrees, withEntries } from '../../project/git/objects.ts'
import { replayCommits } from '../../project/git/replay.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import type { OursWins } from '../../project/git/merge.ts'
import { commitOnHead } from '../worktrees/worktree.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { applyRewrite } from './rewrite-branch.ts'
import { agentMessage } from './record-outcome.ts'

async function reportOverruled({ store }: Project, id: string, path: string): Promise<void> {
  if ((await store.countAnnotations({ id })) === 0) return
  const message = agentMessage(
    `You have since edited the same lines of ${path}, so the run keeps your version of them.`,
  )
  await store.changeAnnotation(id, () => ({ event: 'message.added', actor: 'agent', message }))
}

/**
 * Rebases a run onto the checkout's current files. On a conflict in a document, the user's line wins over the agent's.
 * Any other conflicting file keeps the run's version, and `accept` reports the conflict later.
 */
export async function mergeUserEdits(
  project: Project,
  current: Run,
  classifyFile: ClassifyFile,
): Promise<void> {
  const { checkout } = current
  let tree = await snapshotTree(checkout)
  if (tree === (await treeOf(checkout, current.base))) return
  const run = await recordManualEdits(project, current)
  const commitsIn = (state: string) => committedItems(run).filter((item) => item.state === state)
  const open = commitsIn('open')
  const accepted = commitsIn('accepted').map(({ commit }) => commit)
  const before = await replayCommits(checkout, run.base, accepted)
  for (;;) {
    const base = await commitOnHead(checkout, tree)
    const ids = open.map(({ commit }) => commit)
    const overruled: [id: string, path: string][] = []
    const userWinsIn =
      (commit: string): OursWins =>
      (path, merged) => {
        const id = open.find((item) => item.commit === commit)?.id ?? BY_HAND
        // Manual edits in the worktree are also the user's work, so they are never overridden.
        if (!isFeatureDocument(path, classifyFile) || (merged.overruled && id === BY_HAND))
          return false
        if (merged.overruled) overruled.push([id, path])
        return true
      }
    const { commits, conflicts } = await replayCommits(checkout, base, ids, userWinsIn)
    if (conflicts.length === 0) {
      const moved = new Map(open.map(({ number }, index) => [number, commits[index] ?? null]))
      await applyRewrite(project, run, { base, commits: moved, dropped: [], reason: '' })
      for (const [id, path] of overruled) await reportOverruled(project, id, path)
      return
    }
    const differences = await diffTrees(checkout, tree, before.tree)
    const skipped = differences.filter(({ path }) => conflicts.includes(path))
    if (skipped.length === 0) return
    tree = await withEntries(checkout, tree, skipped)
  }
}
