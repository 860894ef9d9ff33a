import { existsSync, realpathSync } from 'node:fs'
import { join, relative } from 'node:path'
import envPaths from 'env-paths'
import { foldersUp } from '../server/project/layout.ts'

/** Pinloop's folder in the user's state directory, which all their projects share. */
export function userFolder(): string {
  const paths = envPaths('pinloop', { suffix: '' })
  // On Linux, `log` is the XDG state directory.
  const folder = process.platform === 'linux' ? paths.log : paths.data
  // Worktrees are compared by their real paths.
  const there = foldersUp(folder).find((it) => existsSync(it))
  return there ? join(realpathSync.native(there), relative(there, folder)) : folder
}
