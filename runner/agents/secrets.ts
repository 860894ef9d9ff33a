import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { listFiles } from '../git/renames.ts'
import { readProvisions } from '../worktrees/provisions.ts'

/** A template such as `.env.example` holds names and no values. */
export const isSecretFile = (path: string): boolean =>
  /(^|[\\/])\.env[^\\/]*$/i.test(path) && !/\.(example|sample|template|dist|d\.ts)$/i.test(path)

/** The `.env` files of a worktree, whether git has them or they were copied in. */
export async function listSecretFiles(worktree: string): Promise<string[]> {
  // Triage has an empty folder, and no repository.
  if (!existsSync(join(worktree, '.git'))) return []
  const copies = Object.keys(readProvisions({ worktree })?.copies ?? {})
  return [...(await listFiles(worktree)), ...copies].filter(isSecretFile)
}
