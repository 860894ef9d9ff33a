import { mkdir, writeFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import type { Run } from '../../model/run.ts'
import { toBuffer } from '../../server/pictures/format.ts'
import { STATE_FOLDER } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'

/** Puts a note's picture where its path leads from the worktree, outside which an agent cannot read. */
export async function lendPicture(
  { pictures }: Project,
  { worktree }: Run,
  picture: string,
): Promise<boolean> {
  const content = await pictures.read(picture).catch(() => null)
  if (!content) return false
  const folder = join(worktree, STATE_FOLDER, 'pictures')
  await mkdir(folder, { recursive: true })
  await writeFile(join(folder, basename(picture)), await toBuffer(content))
  return true
}
