import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf, PinloopError } from '../../model/error.ts'

/** Makes `.pinloop/`, which ignores itself so that the user's `.gitignore` needs no change. */
export function ensureStateFolder(stateDir: string): void {
  const ignoreFile = join(stateDir, '.gitignore')
  if (existsSync(ignoreFile)) return
  try {
    mkdirSync(stateDir, { recursive: true, mode: 0o700 })
    writeFileSync(ignoreFile, '*\n')
  } catch (error) {
    throw new PinloopError(
      'failed',
      `Cannot make ${stateDir} (${messageOf(error)}). The project's folder must be writable, and its disk have room.`,
    )
  }
}
