/**
 * The store holds absolute paths of checkouts and worktrees, which go stale when one is moved or copied. A checkout is
 * identified by its git directory, in which Pinloop records the path at which it last saw that checkout.
 */
import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import {
  commonDirOf,
  findGitDir,
  lastPathFileOf,
  readGitPointer,
  readLastPath,
  repositoryOf,
  type Layout,
} from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { isHolderAlive } from '../../project/state/lock-holders.ts'
import { worktreesFolderName } from '../../project/system/user-folder.ts'

type Location = { gitDir: string; lastPath: string; path: string }

/** Locates a linked worktree. Returns null if its folder belongs to another repository, as it does for a copy. */
function locateLinked({ root }: Layout, gitDir: string): Location | null {
  const record = join(gitDir, 'gitdir')
  if (!existsSync(record)) return null
  const recorded = dirname(readGitPointer(record))
  const lastPath = readLastPath(gitDir) || recorded
  const path = [recorded, lastPath, root].find((it) => findGitDir(it) === gitDir)
  if (path) return { gitDir, lastPath, path }
  // A worktree that git still knows may have been moved, so it keeps its runs until it is found or pruned.
  return findGitDir(lastPath) ? null : { gitDir, lastPath, path: lastPath }
}

/** Locates the repository's checkouts. `gitDir` is the git directory that they share. */
function locateCheckouts(layout: Layout, gitDir: string): Location[] {
  const records = join(gitDir, 'worktrees')
  const names = existsSync(records) ? readdirSync(records) : []
  return [
    { gitDir, lastPath: readLastPath(gitDir), path: repositoryOf(layout) },
    ...names.flatMap((name) => locateLinked(layout, join(records, name)) ?? []),
  ]
}

/** Whether a checkout of this repository is at `path`, and is the one that Pinloop last saw there. */
function isInPlace(commonDir: string, path: string): boolean {
  const gitDir = findGitDir(path)
  if (!gitDir || ![gitDir, dirname(dirname(gitDir))].includes(commonDir)) return false
  return readLastPath(gitDir) === path
}

export async function updateMovedProject({ store, layout, hasCheckout }: Project): Promise<void> {
  if (!hasCheckout || !layout.hasGit || !findGitDir(layout.root)) return
  const folderName = worktreesFolderName(layout)
  const hasStaleWorktree = ({ worktree }: { worktree: string }): boolean =>
    basename(dirname(worktree)) !== folderName
  const runs = await store.listRunPaths()
  const stale = runs.filter(hasStaleWorktree)
  const commonDir = realpathSync.native(commonDirOf(layout.root))
  const inUse = new Set([layout.root, ...runs.map(({ checkout }) => checkout)])
  if (stale.length === 0 && [...inUse].every((path) => isInPlace(commonDir, path))) return
  // Do not relocate a run that is in use: its process may be in a container that mounts the project at another path.
  if (stale.some(({ holder }) => holder && isHolderAlive(layout, holder))) return
  const { relocateWorktree } = stale.length > 0 ? await import('../worktrees/relocate.ts') : {}
  const locations = locateCheckouts(layout, commonDir)
  const fallback = findGitDir(repositoryOf(layout)) ? repositoryOf(layout) : layout.root
  await store.transaction(async (tx) => {
    const before = await tx.listRunPaths()
    // Rename stored checkout paths in two steps, via the git directory, as one may now have another's former path.
    const moves = locations.filter(({ lastPath, path }) => lastPath && lastPath !== path)
    for (const { lastPath, gitDir } of moves) await tx.moveCheckout(lastPath, gitDir)
    for (const { gitDir, path } of moves) await tx.moveCheckout(gitDir, path)
    for (const run of before) {
      const own = locations.find(({ lastPath, path }) => (lastPath || path) === run.checkout)
      const checkout = own?.path ?? fallback
      const worktree =
        (hasStaleWorktree(run) && relocateWorktree?.(layout, run, checkout)) || run.worktree
      if (worktree !== run.worktree || checkout !== run.checkout)
        await tx.changeRun(run.name, { worktree, checkout })
    }
  })
  // A git directory may be read-only, or gone if it belonged to a run's deleted worktree.
  for (const { gitDir, path } of locations)
    if (readLastPath(gitDir) !== path)
      await writeFile(lastPathFileOf(gitDir), path).catch(debugError)
}
