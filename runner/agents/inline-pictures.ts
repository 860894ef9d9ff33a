import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import type { Task } from '../../model/runs/task.ts'
import type { DriverContext } from './agent.ts'

/** Reads the task's screenshot as base64, for agents that accept images inside the prompt. */
export async function inlinePictures(
  { picture }: Task,
  { worktree }: DriverContext,
): Promise<{ mimeType: string; data: string }[]> {
  if (!picture) return []
  const data = await readFile(join(worktree, picture), 'base64')
  return [{ mimeType: `image/${extname(picture).slice(1)}`, data }]
}
