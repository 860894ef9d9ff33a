import * as fs from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { removeFile, statOf } from '../../server/project/text-files.ts'
import type { Move } from '../../server/store/transfers.ts'
import { git, gitList, joinNul } from '../git/git.ts'
import { mergeTrees, type Merge } from '../git/merge.ts'
import { ABSENT, diffTrees, pathsOf, SUBMODULE, type Difference } from '../git/objects.ts'
import { withEmptyIndex, type Snapshot } from '../git/snapshot.ts'
import { bytesAt, findOriginal, saveOriginal, withChange } from './unstored-bytes.ts'

/** The path itself if anything is there, or a file that stands where one of its folders must. */
function obstacleAt(checkout: string, path: string): string | undefined {
  let place = ''
  for (const part of path.split('/')) {
    place = posix.join(place, part)
    const found = statOf(join(checkout, place))
    if (!found) return undefined
    if (!found.isDirectory()) break
  }
  return place
}

/** The files that writing `to` would destroy: ignored ones in its way, and ones changed since the snapshot. */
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

/** The checkout's files with a change made in them. With conflicts, nothing may be written. */
export async function mergeIntoFiles(
  checkout: string,
  snapshot: Snapshot,
  change: Move,
): Promise<Merge> {
  const merged = await mergeTrees(checkout, {
    base: change.from,
    ours: snapshot.tree,
    theirs: change.to,
  })
  if (merged.conflicts.length > 0) return merged
  return { ...merged, conflicts: await filesAtRisk(checkout, snapshot, merged.tree) }
}

/** Writes files of a tree under a folder, as git would check them out. */
async function checkOut(
  checkout: string,
  tree: string,
  paths: string[],
  folder: string,
): Promise<void> {
  if (paths.length === 0) return
  await withEmptyIndex(async (env) => {
    await git(checkout, ['read-tree', tree], { env })
    const flags = ['--force', `--prefix=${folder}/`, '-z', '--stdin']
    await git(checkout, ['checkout-index', ...flags], { env, input: joinNul(paths) })
  })
}

/** The folders that hold the bytes which git could not give back. */
export type Originals = {
  /** For those that this write replaces. */
  saveIn: string
  /** For an undo: those that the write which it takes back replaced. */
  restoreFrom?: string | undefined
}

/** Makes each staged file what the person's own would be with the change. */
function keepUnstoredBytes(
  checkout: string,
  { before, after }: Record<'before' | 'after', string>,
  paths: string[],
  { saveIn, restoreFrom }: Originals,
): void {
  for (const path of paths) {
    const [own, old, staged] = [checkout, before, after].map((it) => bytesAt(join(it, path)))
    const original = restoreFrom && staged && findOriginal(restoreFrom, path, own ?? null)
    if (original) fs.writeFileSync(join(after, path), original)
    else if (own && old && !own.equals(old)) {
      const written = withChange(path, { own, before: old, after: staged ?? null })
      saveOriginal(saveIn, path, own, written)
      if (written) fs.writeFileSync(join(after, path), written)
    }
  }
}

function moveInto(checkout: string, staging: string, { path, mode, oldMode }: Difference): void {
  const [staged, file] = [join(staging, path), join(checkout, path)]
  const own = statOf(file)
  if (own?.isFile() && mode === oldMode) fs.chmodSync(staged, own.mode)
  if (own?.isDirectory()) fs.rmdirSync(file)
  fs.mkdirSync(dirname(file), { recursive: true })
  try {
    fs.renameSync(staged, file)
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === 'EXDEV')) throw error
    fs.cpSync(staged, `${file}.pinloop`, { verbatimSymlinks: true })
    fs.renameSync(`${file}.pinloop`, file)
  }
}

/**
 * Turns a checkout's files from the snapshot into the tree `to`, and leaves its index alone. They are
 * written aside and then renamed, so at any moment each file is wholly the old one or the new one.
 */
export async function writeFiles(
  checkout: string,
  stateDir: string,
  snapshot: Snapshot,
  to: string,
  originals: Originals,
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
      checkOut(checkout, snapshot.tree, pathsOf(replaced), folders.before),
      checkOut(checkout, to, pathsOf(written), folders.after),
    ])
    keepUnstoredBytes(checkout, folders, pathsOf(differences), originals)
    const atRisk = await filesAtRisk(checkout, snapshot, to)
    if (atRisk.length > 0)
      throw new PinloopError(
        'conflict',
        `${atRisk.join(', ')} changed just now. Nothing was changed. Try again.`,
      )
    for (const { path, mode } of differences) if (mode === ABSENT) removeFile(checkout, path)
    for (const difference of written) moveInto(checkout, folders.after, difference)
  } finally {
    fs.rmSync(staging, { recursive: true, force: true })
  }
}
