import { mkdir, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import { toBuffer } from '../../project/pictures/decode-picture.ts'
import { STATE_FOLDER } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'

/** Copies a note's picture to the same relative path in the worktree, because an agent cannot read outside it. */
export async function copyPictureToWorktree(
  { pictures }: Project,
  { worktree }: Run,
  picture: string,
): Promise<boolean> {
  const content = await pictures.read(picture).catch(debugError)
  if (!content) return false
  const folder = join(worktree, STATE_FOLDER, 'pictures')
  await mkdir(folder, { recursive: true })
  await writeFile(join(folder, basename(picture)), await toBuffer(content))
  return true
}
