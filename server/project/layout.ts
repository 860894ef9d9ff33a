import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'

export const STATE_FOLDER = '.pinloop'

export type Layout = {
  /** Where Pinloop was started: Vite's root, or the command's working directory. */
  start: string
  /** What file paths are relative to: this checkout's git root, if there is one. */
  root: string
  /** `.pinloop/` of the main checkout, which all worktrees share. */
  stateDir: string
  hasGit: boolean
}

/** `start` and each folder above it, nearest first. */
export function foldersUp(start: string): string[] {
  const parent = dirname(start)
  return parent === start ? [start] : [start, ...foldersUp(parent)]
}

/** A linked worktree and a submodule have a `.git` file that names the folder. */
export function gitDirOf(root: string): string {
  const dotGit = join(root, '.git')
  if (statSync(dotGit).isDirectory()) return dotGit
  return resolve(root, readFileSync(dotGit, 'utf8').replace('gitdir:', '').trim())
}

/** The main checkout, which outlives the worktree that a command may have been typed in. */
export function repositoryOf({ stateDir }: Layout): string {
  return dirname(stateDir)
}

function mainCheckoutOf(root: string): string {
  const gitDir = gitDirOf(root)
  const pointer = join(gitDir, 'commondir')
  // A submodule has no pointer: it is its own main checkout.
  if (!existsSync(pointer)) return root
  const commonDir = resolve(gitDir, readFileSync(pointer, 'utf8').trim())
  return basename(commonDir) === '.git' ? dirname(commonDir) : commonDir
}

/**
 * Reads git's files instead of running git, which need not be installed for annotating. Without
 * git, `search` looks for the folder above `directory` that already has a store.
 */
export function findLayout(directory: string, { search = false } = {}): Layout {
  const start = realpathSync.native(directory)
  const holding = (name: string): string | undefined =>
    foldersUp(start).find((folder) => existsSync(join(folder, name)))
  const gitRoot = holding('.git')
  const root = gitRoot ?? (search ? holding(STATE_FOLDER) : undefined) ?? start
  const home = gitRoot ? mainCheckoutOf(gitRoot) : root
  return { start, root, stateDir: join(home, STATE_FOLDER), hasGit: gitRoot !== undefined }
}

export function toProjectPath(layout: Layout, file: string): string {
  // The plugin asks for every module, and `relative` is slow.
  const isPlain = sep === '/' && file.startsWith(`${layout.root}/`) && !file.includes('/.')
  return isPlain
    ? file.slice(layout.root.length + 1)
    : relative(layout.root, file).split(sep).join('/')
}
