import type { Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { toBytes, type FileChange } from '../../model/files/text-file.ts'
import { isOpenRun, type Applied } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { UnsureError } from '../code/unsure-error.ts'
import { planBuiltInEdit } from '../editor/built-in-editor.ts'
import { git, gitList } from '../../project/git/git.ts'
import { withEntries } from '../../project/git/objects.ts'
import { withSnapshot, type Snapshot } from '../../project/git/snapshot.ts'
import { requireNoGitOperation } from '../../project/git/status.ts'
import { executePlan } from '../checkout/apply-journal.ts'
import { whyNotOpen } from '../edits/agent-sessions.ts'

async function findRefusalReason(
  { store, layout }: Project,
  annotation: Annotation,
): Promise<string | false> {
  const { status, preview } = annotation
  const why = whyNotOpen(annotation)
  if (why) return `It ${why}`
  if (status === 'working') return 'An agent is working on it.'
  const runs = (await store.listRuns()).filter(isOpenRun)
  const owningRun = runs.find(({ name, worktree }) => name === preview || worktree === layout.root)
  if (owningRun)
    return `It belongs to run "${owningRun.name}". Have it made there with: pinloop run`
  if (layout.hasGit) return false
  return 'Undo needs git, and this folder is in no repository. Make one with: git init'
}

/** Returns a git tree of the checkout with the built-in editor's changes, each file passed through git's filters. */
async function treeWithChanges(
  checkout: string,
  { tree, env }: Snapshot,
  changes: FileChange[],
): Promise<string> {
  const entries = changes.map(async ({ path, after }) => {
    const input = after ? toBytes(after) : ''
    const [[staged = ''], id] = await Promise.all([
      gitList(checkout, ['ls-files', '--stage', '-z', '--', path], { env }),
      git(checkout, ['hash-object', '-w', `--path=${path}`, '--stdin'], { input }),
    ])
    return { path, id, mode: staged.slice(0, staged.indexOf(' ')) }
  })
  return withEntries(checkout, tree, await Promise.all(entries))
}

/** Apply now: writes the built-in editor's change to the checkout through the apply journal, so it can be undone. */
export async function applyAnnotation(project: Project, id: string): Promise<Applied> {
  const { store, layout } = project
  const checkout = layout.root
  const annotation = await store.getAnnotation(id)
  const refuse = (reason: string): never => {
    throw new PinloopError(
      'conflict',
      `Annotation ${id} was not applied, and nothing was changed. ${reason}`,
    )
  }
  const refusal = await findRefusalReason(project, annotation)
  if (refusal) refuse(refusal)
  requireNoGitOperation(checkout)
  // Snapshot the checkout before the built-in editor reads it, so that a file saved in between aborts the write.
  const files = await withSnapshot(checkout, async (snapshot) => {
    const planning = planBuiltInEdit(store, { root: checkout, checkout }, annotation)
    const { changes, summary } = await planning.catch((error: unknown) =>
      error instanceof UnsureError ? refuse(error.message) : Promise.reject(error),
    )
    const move = { from: snapshot.tree, to: await treeWithChanges(checkout, snapshot, changes) }
    const plan = { checkout, items: [], files: move, commit: null, undoes: null }
    await executePlan(project, '', { ...plan, annotation: { id, summary } }, snapshot)
    return changes.map(({ path }) => path)
  })
  return { annotation: await store.getAnnotation(id, { withDeleted: true }), files }
}
