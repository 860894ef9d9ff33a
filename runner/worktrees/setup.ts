import * as fs from 'node:fs'
import { dirname, join, posix, sep } from 'node:path'
import { matcherOf } from '../../model/config/artifact-globs.ts'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { isEnvFile } from '../../model/files/env-files.ts'
import type { Run } from '../../model/runs/run.ts'
import { commonDirOf, STATE_FOLDER } from '../../project/system/layout.ts'
import { ensureIgnoredFolder } from '../../project/state/state-folder.ts'
import { tryLstat } from '../../project/system/text-files.ts'
import { gitList } from '../../project/git/git.ts'
import { SUBMODULE } from '../../project/git/objects.ts'
import { listFiles } from '../../project/git/renames.ts'
import { linkPackages } from './link-packages.ts'

/** Records what Pinloop added to a worktree besides git's files: copied files and linked packages. */
type WorktreeSetup = {
  /** The git-ignored files and folders that Pinloop added to a worktree, which must never be committed. */
  ignored: string[]
  /** The modification time of each copied file, used to detect later changes to the copy. */
  copies: Record<string, number>
  /** True if packages were installed in the worktree, in place of links to the checkout's packages. */
  installed: boolean
  /** When the worktree was first set up. Older files are as git checked them out. */
  createdAt?: number
  /** The inode of the project's git directory, which stays the same if the project is moved, but not in a copy. */
  repository?: string
  /** The paths of backups made before the worktree was reset, which are shown to the user when the run is closed. */
  backups?: string[]
}

type RunPaths = Pick<Run, 'checkout' | 'worktree'>

/** Returns a folder next to the worktree, and so out of reach of an agent's file tools. */
export const privateFolderOf = ({ worktree }: Pick<Run, 'worktree'>): string =>
  `${worktree}.private`

/** Whether the worktree has its `.git` file. Without it, git would act on any repository above the folder. */
export const hasWorktree = ({ worktree }: Pick<Run, 'worktree'>): boolean =>
  fs.existsSync(join(worktree, '.git'))

export const repositoryIdOf = (checkout: string): string =>
  String(fs.statSync(commonDirOf(checkout), { bigint: true }).ino)

/** Returns a file's modification time. Follows symlinks, because a worktree's `.env` files are symlinks. */
const mtimeOf = (file: string): number | undefined =>
  fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs

const setupFileOf = (run: Pick<Run, 'worktree'>): string => join(privateFolderOf(run), 'setup.json')

export function readWorktreeSetup(run: Pick<Run, 'worktree'>): WorktreeSetup | undefined {
  // Earlier versions kept the record inside the worktree, where `git clean` could remove it.
  const files = [setupFileOf(run), join(run.worktree, STATE_FOLDER, 'provisions.json')]
  const file = files.find((it) => fs.existsSync(it))
  try {
    return file ? (JSON.parse(fs.readFileSync(file, 'utf8')) as WorktreeSetup) : undefined
  } catch (error) {
    return debugError(error)
  }
}

export function writeWorktreeSetup(run: RunPaths, setup: WorktreeSetup): void {
  fs.mkdirSync(privateFolderOf(run), { recursive: true, mode: 0o700 })
  fs.writeFileSync(`${setupFileOf(run)}.new`, JSON.stringify(setup))
  fs.renameSync(`${setupFileOf(run)}.new`, setupFileOf(run))
}

/** Whether a worktree has its copied files and packages. Tests a folder added last, which `git clean -x` removes. */
export const isSetUp = ({ worktree }: Pick<Run, 'worktree'>): boolean =>
  fs.existsSync(join(worktree, STATE_FOLDER, '.gitignore'))

/** Lists the copied files that were modified in the worktree. Git does not track them, so no diff shows them. */
export function changedCopies(run: RunPaths): string[] {
  return Object.entries(readWorktreeSetup(run)?.copies ?? {})
    .filter(([path, time]) => (mtimeOf(join(run.worktree, path)) ?? time) !== time)
    .map(([path]) => path)
}

export const isPackageFolder = (path: string): boolean => posix.basename(path) === 'node_modules'

/** Lists the files at or under a path, recursively, except paths that match `skip`. A symlink counts as a file. */
export function filesAt(root: string, path: string, skip?: RegExp): string[] {
  if (skip?.test(path)) return []
  if (!tryLstat(join(root, path))?.isDirectory()) return [path]
  return fs.readdirSync(join(root, path)).flatMap((name) => filesAt(root, `${path}/${name}`, skip))
}

export async function listSubmodules(root: string): Promise<string[]> {
  return (await gitList(root, ['ls-files', '-z', '--stage']))
    .filter((entry) => entry.startsWith(SUBMODULE))
    .map((entry) => entry.slice(entry.indexOf('\t') + 1))
}

/** Lists the files of each submodule in the checkout, untracked ones included. */
async function submoduleFiles(root: string): Promise<string[]> {
  if (!fs.existsSync(join(root, '.gitmodules'))) return []
  const files: string[] = []
  for (const path of await listSubmodules(root)) {
    if (!fs.existsSync(join(root, path, '.git'))) continue
    const inside = [
      ...(await listFiles(join(root, path))),
      ...(await submoduleFiles(join(root, path))),
    ]
    files.push(...inside.map((file) => `${path}/${file}`))
  }
  return files
}

/**
 * Selects the ignored files to copy: `.env` files and matches of `globs`. Git lists an ignored folder without its
 * contents, and the folder is searched only if a glob matches it or starts with its path.
 */
function selectFilesToCopy(root: string, ignored: string[], globs: string[]): string[] {
  const matches = matcherOf(globs)
  const isNamed = (path: string): boolean =>
    globs.some((glob) =>
      glob
        .replace(/^\.?\//, '')
        .toLowerCase()
        .startsWith(`${path.toLowerCase()}/`),
    )
  return ignored.flatMap((path) => {
    // A folder named `.env` is a Python virtual environment, not a settings file.
    if (isEnvFile(path) && !tryLstat(join(root, path))?.isDirectory()) return path
    if (matches(path)) return filesAt(root, path)
    return isNamed(path) ? filesAt(root, path).filter(matches) : []
  })
}

/**
 * Links a path in the worktree to a file outside it, and returns the path to write the copy to. The app follows such a
 * link, but searches and an agent's file tools do not, which keeps secrets from the agent.
 */
function linkToPrivateCopy(run: RunPaths, path: string): string {
  const [link, copy] = [join(run.worktree, path), join(privateFolderOf(run), 'env', path)]
  try {
    fs.symlinkSync(copy, link)
  } catch (error) {
    debugError(error)
    // Windows allows file symlinks only in developer mode, so fall back to a plain copy in the worktree.
    return link
  }
  fs.mkdirSync(dirname(copy), { recursive: true, mode: 0o700 })
  fs.rmSync(copy, { force: true })
  return copy
}

function copyFile(run: RunPaths, path: string): number | undefined {
  const [from, to] = [join(run.checkout, path), join(run.worktree, path)]
  // Copy a symlink's target and not the link, so that a change to the copy cannot reach the user's file.
  if (!fs.statSync(from, { throwIfNoEntry: false })?.isFile()) return undefined
  const time = mtimeOf(to)
  if (time !== undefined && time >= fs.statSync(from).ctimeMs) return time
  fs.mkdirSync(dirname(to), { recursive: true })
  fs.rmSync(to, { force: true })
  const destination = isEnvFile(path) ? linkToPrivateCopy(run, path) : to
  fs.copyFileSync(from, destination, fs.constants.COPYFILE_FICLONE)
  return mtimeOf(to)
}

/** After a worktree is relocated, retargets its symlinks and updates the recorded times of its unmodified copies. */
export function relinkWorktreeSetup(from: RunPaths, to: RunPaths): void {
  const setup = readWorktreeSetup(to)
  if (!setup) return
  const changed = changedCopies(from)
  const moves = [
    [privateFolderOf(from), privateFolderOf(to)],
    [from.worktree, to.worktree],
    [from.checkout, to.checkout],
  ] as const
  const paths = [...setup.ignored.filter(isPackageFolder), ...Object.keys(setup.copies)]
  for (const link of paths
    .flatMap((it) => filesAt(to.worktree, it))
    .map((it) => join(to.worktree, it))) {
    const target = tryLstat(link)?.isSymbolicLink() ? fs.readlinkSync(link) : ''
    const [old, now] = moves.find(([it]) => (target + sep).startsWith(it + sep)) ?? []
    if (!old) continue
    fs.rmSync(link)
    fs.symlinkSync(now + target.slice(old.length), link, 'junction')
  }
  for (const path of Object.keys(setup.copies).filter((it) => !changed.includes(it)))
    setup.copies[path] = mtimeOf(join(to.worktree, path)) ?? 0
  writeWorktreeSetup(to, { ...setup, repository: repositoryIdOf(to.checkout) })
}

/** Lists the paths that git ignores. An ignored folder is listed once, without its contents. */
export async function listIgnored(root: string): Promise<string[]> {
  const flags = ['-z', '--others', '--ignored', '--exclude-standard', '--directory']
  const listed = await gitList(root, ['ls-files', ...flags])
  return listed
    .map((path) => path.replace(/\/$/, ''))
    .filter((path) => !path.startsWith(STATE_FOLDER))
}

/** Adds what the app needs and git does not check out: env files, submodules, packages. A rerun adds what is new. */
export async function setUpWorktree(
  run: RunPaths,
  { copy, packages }: Config['worktree'],
): Promise<void> {
  const ignored = await listIgnored(run.checkout)
  const packageFolders = ignored.filter(isPackageFolder)
  const others = ignored.filter((path) => !isPackageFolder(path))
  const wanted = selectFilesToCopy(run.checkout, others, copy)
  const containingPaths = ignored.filter((path) =>
    wanted.some((it) => it === path || it.startsWith(`${path}/`)),
  )

  const setup = readWorktreeSetup(run) ?? {
    ignored: [],
    copies: {},
    installed: false,
    createdAt: Date.now(),
  }
  const { copies } = setup
  const installed = setup.installed && isSetUp(run)
  const changed = new Set(changedCopies(run))
  for (const path of [...wanted, ...(await submoduleFiles(run.checkout))]) {
    const time = changed.has(path) ? undefined : copyFile(run, path)
    if (time !== undefined) copies[path] = time
  }
  if (!installed) linkPackages({ ...run, packages }, packageFolders)
  writeWorktreeSetup(run, {
    ...setup,
    repository: repositoryIdOf(run.checkout),
    ignored: [...new Set([...setup.ignored, ...packageFolders, ...containingPaths])],
    copies,
    installed,
  })
  ensureIgnoredFolder(join(run.worktree, STATE_FOLDER))
}
