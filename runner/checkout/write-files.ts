import * as fs from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { isError, PinloopError } from '../../model/error.ts'
import { applyChangeToBytes } from '../../model/files/unstored-bytes.ts'
import { removeFile, tryLstat } from '../../project/system/text-files.ts'
import type { Transition } from '../../project/store/apply-journal.ts'
import { git, gitList, joinNul } from '../../project/git/git.ts'
import { mergeTrees, type TreeMerge } from '../../project/git/merge.ts'
import {
  ABSENT,
  diffTrees,
  pathsOf,
  SUBMODULE,
  type TreeDifference,
} from '../../project/git/objects.ts'
import { withEmptyIndex, type Snapshot } from '../../project/git/snapshot.ts'
import { restoreOriginal, saveOriginal } from './originals.ts'

const readBytes = (file: string): Buffer | null =>
  tryLstat(file)?.isFile() ? fs.readFileSync(file) : null

/** Returns what blocks creating `path`: an existing entry at that path, or a file in place of a parent folder. */
function obstacleAt(checkout: string, path: string): string | undefined {
  let place = ''
  for (const part of path.split('/')) {
    place = posix.join(place, part)
    const found = tryLstat(join(checkout, place))
    if (!found) return undefined
    if (!found.isDirectory()) break
  }
  return place
}

/** Lists the files that writing the tree `to` would destroy: ignored ones in its way, and ones changed meanwhile. */
async function filesAtRisk(
  checkout: string,
  { tree, env }: Snapshot,
  to: string,
): Promise<string[]> {
  const differences = await diffTrees(checkout, tree, to)
  const obstacles = differences.flatMap(
    ({ path, oldMode }) => (oldMode === ABSENT && obstacleAt(checkout, path)) || [],
  )
  const [unknown, changed] = await Promise.all([
    obstacles.length > 0
      ? gitList(checkout, ['ls-files', '--others', '-z', '--', ...obstacles], { env })
      : [],
    gitList(checkout, ['ls-files', '--modified', '-z'], { env }),
  ])
  return [...unknown, ...changed.filter((path) => differences.some((it) => it.path === path))]
}

/** Merges a change into a git tree of the checkout, writing no files. Files it would destroy count as conflicts. */
export async function mergeIntoFiles(
  checkout: string,
  snapshot: Snapshot,
  change: Transition,
): Promise<TreeMerge> {
  const sides = { base: change.from, ours: snapshot.tree, theirs: change.to }
  const merged = await mergeTrees(checkout, sides)
  if (merged.conflicts.length > 0) return merged
  return { ...merged, conflicts: await filesAtRisk(checkout, snapshot, merged.tree) }
}

/** Writes the given files of a tree into `folder`, as git would check them out. */
async function checkOutFiles(
  checkout: string,
  tree: string,
  paths: string[],
  folder: string,
): Promise<void> {
  if (paths.length === 0) return
  // If two git processes both create a missing parent folder, one of them fails.
  fs.mkdirSync(folder, { recursive: true })
  await withEmptyIndex(async (env) => {
    await git(checkout, ['read-tree', tree], { env })
    const flags = ['--force', `--prefix=${folder}/`, '-z', '--stdin']
    await git(checkout, ['checkout-index', ...flags], { env, input: joinNul(paths) })
  })
}

/** The backup folders for file contents that git cannot restore, such as content removed by a filter. */
export type OriginalsFolders = {
  /** The folder in which to back up the checkout's files before they are overwritten. */
  saveIn: string
  /** For an undo: the backup folder of the write that is being undone. */
  restoreFrom?: string | undefined
}

/** Before the user's files are replaced, carries the bytes of each that git does not store over to its new version. */
function preserveUnstoredBytes(
  checkout: string,
  { before, after }: Record<'before' | 'after', string>,
  paths: string[],
  { saveIn, restoreFrom }: OriginalsFolders,
): void {
  for (const path of paths) {
    const [ownFile, oldFile, stagedFile] = [
      join(checkout, path),
      join(before, path),
      join(after, path),
    ]
    const [own, old, staged] = [readBytes(ownFile), readBytes(oldFile), readBytes(stagedFile)]
    if (restoreFrom && staged && restoreOriginal(restoreFrom, path, own, stagedFile)) continue
    if (!own || !old) continue
    const hasSameBytes = own.equals(old)
    if (hasSameBytes && fs.statSync(ownFile).mode === fs.statSync(oldFile).mode) continue
    const written = hasSameBytes
      ? staged
      : applyChangeToBytes(path, { own, before: old, after: staged })
    saveOriginal(saveIn, path, ownFile, written)
    if (written) fs.writeFileSync(stagedFile, written)
  }
}

function moveIntoCheckout(
  checkout: string,
  staging: string,
  { path, mode, oldMode }: TreeDifference,
): void {
  const [staged, file] = [join(staging, path), join(checkout, path)]
  const own = tryLstat(file)
  if (own?.isFile() && mode === oldMode) fs.chmodSync(staged, own.mode)
  if (own?.isDirectory()) fs.rmdirSync(file)
  fs.mkdirSync(dirname(file), { recursive: true })
  try {
    fs.renameSync(staged, file)
  } catch (error) {
    if (!isError(error, 'EXDEV')) throw error
    fs.cpSync(staged, `${file}.pinloop`, { verbatimSymlinks: true })
    fs.renameSync(`${file}.pinloop`, file)
  }
}

/**
 * Changes a checkout's files from the git tree in `snapshot` to the tree `to`, and leaves git's index alone. Each file
 * is written to a temporary folder and then renamed, so it is never half written.
 */
export async function writeFiles(
  checkout: string,
  stateDir: string,
  snapshot: Snapshot,
  to: string,
  originals: OriginalsFolders,
): Promise<void> {
  const differences = (await diffTrees(checkout, snapshot.tree, to)).filter(
    ({ mode, oldMode }) => mode !== SUBMODULE && oldMode !== SUBMODULE,
  )
  if (differences.length === 0) return
  const written = differences.filter(({ mode }) => mode !== ABSENT)
  const replaced = differences.filter(({ oldMode }) => oldMode !== ABSENT)
  const staging = join(stateDir, 'staging')
  const folders = { before: join(staging, 'before'), after: join(staging, 'after') }
  fs.rmSync(staging, { recursive: true, force: true })
  try {
    await Promise.all([
      checkOutFiles(checkout, snapshot.tree, pathsOf(replaced), folders.before),
      checkOutFiles(checkout, to, pathsOf(written), folders.after),
    ])
    preserveUnstoredBytes(checkout, folders, pathsOf(differences), originals)
    const atRisk = await filesAtRisk(checkout, snapshot, to)
    if (atRisk.length > 0)
      throw new PinloopError(
        'conflict',
        `${atRisk.join(', ')} changed just now. Nothing was changed. Try again.`,
      )
    for (const { path, mode } of differences) if (mode === ABSENT) removeFile(checkout, path)
    for (const difference of written) moveIntoCheckout(checkout, folders.after, difference)
  } finally {
    fs.rmSync(staging, { recursive: true, force: true })
  }
}
