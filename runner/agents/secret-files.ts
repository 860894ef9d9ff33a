import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isSecretFile } from '../../model/files/env-files.ts'
import { listFiles } from '../../project/git/renames.ts'
import { readWorktreeSetup } from '../worktrees/setup.ts'

/** Lists a worktree's `.env` files: those that git lists, and those that Pinloop copied in from the checkout. */
export async function listSecretFiles(worktree: string): Promise<string[]> {
  // An agent that only triages feedback runs in an empty folder that is not a git repository.
  if (!existsSync(join(worktree, '.git'))) return []
  const copies = Object.keys(readWorktreeSetup({ worktree })?.copies ?? {})
  return [...(await listFiles(worktree)), ...copies].filter(isSecretFile)
}
