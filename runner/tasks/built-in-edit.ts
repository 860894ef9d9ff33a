import type { Annotation } from '../../model/annotations/annotation.ts'
import { isChangeGesture } from '../../model/annotations/gesture-title.ts'
import type { Item } from '../../model/runs/item.ts'
import { formatFailureEvidence } from '../../model/proof/format-proof.ts'
import { writeContent } from '../../project/system/text-files.ts'
import { UnsureError } from '../code/unsure-error.ts'
import { planBuiltInEdit } from '../editor/built-in-editor.ts'
import { commitWorktree, resetWorktree } from '../worktrees/worktree.ts'
import { commitMessage, createAttempt, type Attempt, type TaskContext } from './attempt.ts'
import { addProof } from './with-proof.ts'

/**
 * Makes an item's change with the built-in editor, and collects its proof. If either step fails, the worktree is left
 * unchanged and the outcome is `failed`, with the reason.
 */
export async function attemptBuiltInEdit(
  context: TaskContext,
  item: Item,
  annotation: Annotation,
): Promise<Attempt> {
  const { project, run, prover } = context
  const { gesture } = annotation
  const folders = { root: run.worktree, checkout: run.checkout }
  const edit = await planBuiltInEdit(project.store, folders, annotation).catch((error: unknown) => {
    if (error instanceof UnsureError) return error
    throw error
  })
  if (edit instanceof UnsureError) return createAttempt('failed', edit.message)

  prover?.warmUp(annotation)
  for (const { path, after } of edit.changes) writeContent(run.worktree, path, after)
  const commit = await commitWorktree(run, commitMessage(item, edit.summary))
  const made: Attempt = { ...createAttempt('done', edit.summary), commit, by: 'pinloop' }
  if (!prover || !isChangeGesture(gesture)) return made
  const attempt = await addProof({ ...context, prover }, annotation, made, gesture)
  const { proof } = attempt
  // Keep an `unverified` edit too: proof could not inspect the page, and the review card tells the user so.
  if (!proof || proof.verdict === 'changed' || proof.verdict === 'unverified') return attempt
  await resetWorktree(run)
  const evidence =
    proof.verdict === 'unchanged' ? 'The page looked as it did.' : formatFailureEvidence(proof)
  return createAttempt('failed', `Its edit was dropped. ${evidence}`)
}
