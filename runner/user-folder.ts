import { existsSync, realpathSync } from 'node:fs'
import { join, relative } from 'node:path'
import envPaths from 'env-paths'
import { foldersUp } from '../server/project/layout.ts'

/** Returns Pinloop's folder in the user's state directory, which all their projects share. */
export function userFolder(): string {
  const paths = envPaths('pinloop', { suffix: '' })
  // On Linux, `paths.log` of env-paths is the XDG state directory.
  const folder = process.platform === 'linux' ? paths.log : paths.data
  // Resolve symlinks, because worktrees under this folder are compared by their real paths.
  const there = foldersUp(folder).find((it) => existsSync(it))
  return there ? join(realpathSync.native(there), relative(there, folder)) : folder
}
