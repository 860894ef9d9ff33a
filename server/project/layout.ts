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

/** In the repository that an agent has for the time of a task, this file names the worktree's real git directory. */
export const SHARED_GIT_FILE = 'pinloop-gitdir'

const namedIn = (file: string): string =>
  resolve(dirname(file), readFileSync(file, 'utf8').replace('gitdir:', '').trim())

/** A linked worktree and a submodule have a `.git` file that names the folder. */
export function gitDirOf(root: string): string {
  const dotGit = join(root, '.git')
  if (statSync(dotGit).isDirectory()) return dotGit
  const shared = join(namedIn(dotGit), SHARED_GIT_FILE)
  return namedIn(existsSync(shared) ? shared : dotGit)
}

/** The git directory that all worktrees share. */
export function commonDirOf(root: string): string {
  const pointer = join(gitDirOf(root), 'commondir')
  return existsSync(pointer) ? namedIn(pointer) : gitDirOf(root)
}

/** The main checkout, which outlives the worktree that a command may have been typed in. */
export function repositoryOf({ stateDir }: Layout): string {
  return dirname(stateDir)
}

function mainCheckoutOf(root: string): string {
  const commonDir = commonDirOf(root)
  // A submodule is its own main checkout.
  if (commonDir === gitDirOf(root)) return root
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
