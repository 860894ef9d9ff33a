import type { ClassifyFile } from '../../model/classify.ts'
import { isFeatureDocument } from '../../model/feature.ts'
import { BY_HAND, chainOf, type Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { treeOf } from '../git/commit.ts'
import { diffTrees, withEntries } from '../git/objects.ts'
import { replay } from '../git/replay.ts'
import { snapshotTree } from '../git/snapshot.ts'
import { commitOnHead } from '../worktrees/worktree.ts'
import { adoptHandEdits } from './hand-edits.ts'
import { applyRewrite } from './rewrite.ts'
import { agentMessage } from './settle.ts'

async function sayOverruled({ store }: Project, id: string, path: string): Promise<void> {
  if ((await store.countAnnotations({ id })) === 0) return
  const message = agentMessage(
    `You have since edited the same lines of ${path}, and the run has your words there.`,
  )
  await store.changeAnnotation(id, () => ({ event: 'message.added', actor: 'agent', message }))
}

/**
 * Rebases a run onto the checkout's current files. On a conflict in a document, the user's line wins over the agent's.
 * Any other conflicting file keeps the run's version, and `accept` reports the conflict later.
 */
export async function bringInEdits(
  project: Project,
  current: Run,
  classifyFile: ClassifyFile,
): Promise<void> {
  const { checkout } = current
  let tree = await snapshotTree(checkout)
  if (tree === (await treeOf(checkout, current.base))) return
  const run = await adoptHandEdits(project, current)
  const commitsIn = (state: string) => chainOf(run).filter((item) => item.state === state)
  const open = commitsIn('open')
  const accepted = commitsIn('accepted').map(({ commit }) => commit)
  const before = await replay(checkout, run.base, accepted)
  for (;;) {
    const base = await commitOnHead(checkout, tree)
    const ids = open.map(({ commit }) => commit)
    const overruled: [id: string, path: string][] = []
    const { commits, conflicts } = await replay(checkout, base, ids, (commit) => (path, merged) => {
      const id = open.find((item) => item.commit === commit)?.id ?? BY_HAND
      // Manual edits in the worktree are also the user's work, so they are never overridden.
      if (!isFeatureDocument(path, classifyFile) || (merged.overruled && id === BY_HAND))
        return false
      if (merged.overruled) overruled.push([id, path])
      return true
    })
    if (conflicts.length === 0) {
      const moved = new Map(open.map(({ number }, index) => [number, commits[index] ?? null]))
      await applyRewrite(project, run, { base, commits: moved, dropped: [], reason: '' })
      for (const [id, path] of overruled) await sayOverruled(project, id, path)
      return
    }
    const heldBack = (await diffTrees(checkout, tree, before.tree)).filter(({ path }) =>
      conflicts.includes(path),
    )
    if (heldBack.length === 0) return
    tree = await withEntries(checkout, tree, heldBack)
  }
}
