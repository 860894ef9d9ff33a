import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Makes `.pinloop/`, which ignores itself so that the user's `.gitignore` needs no change. */
export function ensureStateFolder(stateDir: string): void {
  mkdirSync(stateDir, { recursive: true, mode: 0o700 })
  const ignoreFile = join(stateDir, '.gitignore')
  if (!existsSync(ignoreFile)) writeFileSync(ignoreFile, '*\n')
}
