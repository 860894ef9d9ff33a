import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'

export const STATE_FOLDER = '.pinloop'

export type Layout = {
  /** Where Pinloop was started: Vite's root, or the command's working directory. */
  start: string
  /** The folder that file paths are relative to: the checkout's git root, if it has one. */
  root: string
  /** The `.pinloop/` folder of the main checkout, which all worktrees share. */
  stateDir: string
  hasGit: boolean
}

/** Returns `start` and each of its parent folders, nearest first. */
export function ancestorFolders(start: string): string[] {
  const parent = dirname(start)
  return parent === start ? [start] : [start, ...ancestorFolders(parent)]
}

/** During a task, the agent works in a temporary git directory. This file in it points to the worktree's real one. */
export const SHARED_GIT_FILE = 'pinloop-gitdir'

export const readGitPointer = (file: string): string =>
  resolve(dirname(file), readFileSync(file, 'utf8').replace('gitdir:', '').trim())

/** Returns a checkout's git directory. In a linked worktree or a submodule, `.git` is a file that points to it. */
export function gitDirOf(root: string): string {
  const dotGit = join(root, '.git')
  if (statSync(dotGit).isDirectory()) return dotGit
  const shared = join(readGitPointer(dotGit), SHARED_GIT_FILE)
  return readGitPointer(existsSync(shared) ? shared : dotGit)
}

/** Like `gitDirOf`, but returns undefined if there is no checkout at `root`, or if its git directory is gone. */
export function findGitDir(root: string): string | undefined {
  const gitDir = existsSync(join(root, '.git')) && gitDirOf(root)
  return gitDir && existsSync(gitDir) ? realpathSync.native(gitDir) : undefined
}

/** Returns the file that records a checkout's path. For the main checkout it is in `.pinloop`, so a backup has it. */
export const lastPathFileOf = (gitDir: string): string =>
  join(gitDir, existsSync(join(gitDir, 'pinloop')) ? 'pinloop/home' : 'pinloop-home')

/** Returns the path at which Pinloop last saw the checkout of a git directory, or an empty string. */
export function readLastPath(gitDir: string): string {
  const file = lastPathFileOf(gitDir)
  return existsSync(file) ? readFileSync(file, 'utf8') : ''
}

/** Returns the git directory that all worktrees of a repository share. */
export function commonDirOf(root: string): string {
  const pointer = join(gitDirOf(root), 'commondir')
  return existsSync(pointer) ? readGitPointer(pointer) : gitDirOf(root)
}

/** Returns the main checkout's folder. Unlike a worktree that a command was started in, it is never removed. */
export function repositoryOf({ stateDir }: Layout): string {
  return dirname(stateDir)
}

function mainCheckoutOf(root: string): string {
  const commonDir = commonDirOf(root)
  // A checkout that is not a linked worktree, such as a submodule, is its own main checkout.
  if (commonDir === gitDirOf(root)) return root
  if (basename(commonDir) === '.git') return dirname(commonDir)
  // After `git init --separate-git-dir`, git does not record the main checkout's path, so use the one Pinloop saw.
  const lastPath = existsSync(join(commonDir, STATE_FOLDER)) ? '' : readLastPath(commonDir)
  return lastPath && findGitDir(lastPath) === commonDir ? lastPath : commonDir
}

/**
 * Finds a project's root and state folder. Reads git's files instead of running git, because annotating must work
 * without git installed. Outside a repository, `search` looks upwards for an existing `.pinloop` folder.
 */
export function findLayout(directory: string, { search = false } = {}): Layout {
  const start = realpathSync.native(directory)
  const findFolderWith = (name: string): string | undefined =>
    ancestorFolders(start).find((folder) => existsSync(join(folder, name)))
  const gitRoot = findFolderWith('.git')
  const root = gitRoot ?? (search ? findFolderWith(STATE_FOLDER) : undefined) ?? start
  const mainCheckout = gitRoot ? mainCheckoutOf(gitRoot) : root
  return { start, root, stateDir: join(mainCheckout, STATE_FOLDER), hasGit: gitRoot !== undefined }
}

export function toProjectPath(layout: Layout, file: string): string {
  // Fast path: the plugin calls this for every module, and `path.relative` is slow.
  const isPlain = sep === '/' && file.startsWith(`${layout.root}/`) && !file.includes('/.')
  return isPlain
    ? file.slice(layout.root.length + 1)
    : relative(layout.root, file).split(sep).join('/')
}
