import * as fs from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { mergeChange } from '../../model/files/line-merge.ts'
import {
  inFormOf,
  plainText,
  saysTheSame,
  toBytes,
  toTextFile,
  type TextFile,
} from '../../model/files/text-file.ts'
import { readContent, removeFile, statOf } from '../../server/project/text-files.ts'
import type { Move } from '../../server/store/transfers.ts'
import { git, gitBytes, gitList, joinNul } from '../git/git.ts'
import { mergeTrees, type Merge } from '../git/merge.ts'
import { ABSENT, diffTrees, readChanges, SUBMODULE, type Difference } from '../git/objects.ts'
import { withEmptyIndex, type Snapshot } from '../git/snapshot.ts'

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

/** Makes the change in the file as it is on disk, where that differs from what git would check out. */
async function mergeOnDisk(
  checkout: string,
  from: string,
  path: string,
  own: TextFile,
  after: TextFile,
): Promise<string> {
  const before =
    toTextFile(await gitBytes(checkout, ['cat-file', '--filters', `${from}:${path}`])) ?? null
  const { content, overruled } = mergeChange(own, { before, after })
  if (!overruled) return plainText(content)
  throw new PinloopError(
    'conflict',
    `The change is to lines of ${path} that a git filter rewrites, and would lose what you have there. Nothing was changed.`,
  )
}

/**
 * What git stores may not be what is on disk. The person's file keeps its line endings, and the
 * lines that a clean filter hides from git.
 */
async function keepUnstoredText(
  checkout: string,
  staging: string,
  from: string,
  to: string,
): Promise<void> {
  for (const { path, before, after } of await readChanges(checkout, from, to)) {
    const [own, staged] = [readContent(checkout, path), readContent(staging, path)]
    if (!own || !staged || !before) continue
    const plain = saysTheSame(own, before)
      ? plainText(staged)
      : await mergeOnDisk(checkout, from, path, own, staged)
    const storesEndings = [before, after].some((it) => it?.text.includes('\r'))
    const { text } = inFormOf(storesEndings ? staged : own, plain)
    if (text !== staged.text) fs.writeFileSync(join(staging, path), toBytes({ ...staged, text }))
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
): Promise<void> {
  const differences = (await diffTrees(checkout, snapshot.tree, to)).filter(
    ({ mode, oldMode }) => mode !== SUBMODULE && oldMode !== SUBMODULE,
  )
  if (differences.length === 0) return
  const written = differences.filter(({ mode }) => mode !== ABSENT)
  const staging = join(stateDir, 'staging')
  fs.rmSync(staging, { recursive: true, force: true })
  try {
    await withEmptyIndex(async (env) => {
      await git(checkout, ['read-tree', to], { env })
      const input = joinNul(written.map(({ path }) => path))
      const flags = ['--force', `--prefix=${staging}/`, '-z', '--stdin']
      await git(checkout, ['checkout-index', ...flags], { env, input })
    })
    await keepUnstoredText(checkout, staging, snapshot.tree, to)
    const atRisk = await filesAtRisk(checkout, snapshot, to)
    if (atRisk.length > 0)
      throw new PinloopError(
        'conflict',
        `${atRisk.join(', ')} changed just now. Nothing was changed. Try again.`,
      )
    for (const { path, mode } of differences) if (mode === ABSENT) removeFile(checkout, path)
    for (const difference of written) moveInto(checkout, staging, difference)
  } finally {
    fs.rmSync(staging, { recursive: true, force: true })
  }
}
