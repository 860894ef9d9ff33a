import type { Edit } from '../../model/runs/edit.ts'
import { PinloopError } from '../../model/error.ts'
import { applyPatchText } from '../../model/files/apply-patch.ts'
import type { Content } from '../../model/files/text-file.ts'
import type { Project } from '../../project/project.ts'
import { isInsideProject, readContent, writeContent } from '../../project/system/text-files.ts'
import { requireRepository } from '../../project/git/repository.ts'
import { editContextOf } from './edit-context.ts'
import { findEdits } from './find-edits.ts'

/** Applies a patch to the checkout, all or nothing. Its changes then count as ordinary direct edits. */
export async function importPatch(
  project: Project,
  patch: string,
): Promise<{ imported: number; skipped: number; edits: Edit[] }> {
  const { root } = project.layout
  const editContext = editContextOf(project)
  await requireRepository(project.layout)
  const originals = new Map<string, Content>()
  const files = applyPatchText(patch, (path) => {
    const content = readContent(root, path)
    if (content !== undefined) return originals.set(path, content).get(path) ?? null
    const kind = isInsideProject(root, path) ? 'a text file' : 'a file inside the project'
    throw new PinloopError(
      'invalid',
      `The patch names "${path}", which is not ${kind}. Nothing was changed.`,
    )
  })
  if (!files) return { imported: 0, skipped: originals.size, edits: [] }

  const written: string[] = []
  const deletionsFirst = [...files].toSorted(
    ([, a], [, b]) => Number(Boolean(a)) - Number(Boolean(b)),
  )
  try {
    for (const [path, content] of deletionsFirst) {
      writeContent(root, path, content)
      written.push(path)
    }
  } catch (error) {
    for (const path of written.toReversed()) writeContent(root, path, originals.get(path) ?? null)
    throw error
  }
  const pending = (await findEdits(editContext)).map(({ edit }) => edit)
  const edits = pending.filter(({ path }) => files.has(path))
  return { imported: files.size, skipped: 0, edits }
}
