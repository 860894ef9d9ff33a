import { createHash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { join, relative, basename, dirname } from 'node:path'
import envPaths from 'env-paths'
import { ancestorFolders, type Layout } from './layout.ts'

/** Returns Pinloop's folder in the user's state directory, which all their projects share. */
export function userFolder(): string {
  const paths = envPaths('pinloop', { suffix: '' })
  // On Linux, `paths.log` of env-paths is the XDG state directory.
  const folder = process.platform === 'linux' ? paths.log : paths.data
  // Resolve symlinks, because worktrees under this folder are compared by their real paths.
  const there = ancestorFolders(folder).find((it) => existsSync(it))
  return there ? join(realpathSync.native(there), relative(there, folder)) : folder
}

/** Returns the name of the folder for a project's worktrees. It hashes the project's path, so a copy gets its own. */
export function worktreesFolderName({ stateDir }: Layout): string {
  const hash = createHash('sha256').update(stateDir).digest('hex').slice(0, 8)
  return `${basename(dirname(stateDir))}-${hash}`
}
