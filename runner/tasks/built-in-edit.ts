import type { Annotation } from '../../model/annotation.ts'
import { isChange } from '../../model/gesture-title.ts'
import type { Item } from '../../model/item.ts'
import { evidenceOf } from '../../model/proof/words.ts'
import { writeContent } from '../../server/project/text-files.ts'
import { UnsureError } from '../code/unsure.ts'
import { editFor } from '../editor/editor.ts'
import { commitWorktree, resetWorktree } from '../worktrees/worktree.ts'
import { commitMessage, ownAnswer, type Attempt, type Bench } from './attempt.ts'
import { proven } from './with-proof.ts'

/**
 * Makes an item's change with the built-in editor, and collects its proof. If either step fails, the worktree is left
 * unchanged and the outcome is `failed`, with the reason.
 */
export async function attemptBuiltInEdit(
  bench: Bench,
  item: Item,
  annotation: Annotation,
): Promise<Attempt> {
  const { project, run, prover } = bench
  const { gesture } = annotation
  const folders = { root: run.worktree, checkout: run.checkout }
  const edit = await editFor(project.store, folders, annotation).catch((error: unknown) => {
    if (error instanceof UnsureError) return error
    throw error
  })
  if (edit instanceof UnsureError) return ownAnswer('failed', edit.message)

  prover?.warmUp(annotation)
  for (const { path, after } of edit.changes) writeContent(run.worktree, path, after)
  const commit = await commitWorktree(run, commitMessage(item, edit.summary))
  const made: Attempt = { ...ownAnswer('done', edit.summary), commit, by: 'pinloop' }
  if (!prover || !isChange(gesture)) return made
  const attempt = await proven({ ...bench, prover }, annotation, made, gesture)
  const { proof } = attempt
  // Keep an `unverified` edit too: proof could not inspect the page, and the review card tells the user so.
  if (!proof || proof.verdict === 'changed' || proof.verdict === 'unverified') return attempt
  await resetWorktree(run)
  const evidence = proof.verdict === 'unchanged' ? 'The page looked as it did.' : evidenceOf(proof)
  return ownAnswer('failed', `Its edit was dropped. ${evidence}`)
}
