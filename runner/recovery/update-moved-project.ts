/** The store holds absolute paths of checkouts and worktrees, which go stale when a project is moved or copied. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { findLayout, repositoryOf, type Layout } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { isHolderAlive } from '../../project/state/lock-holders.ts'
import { worktreesFolderName } from '../../project/system/user-folder.ts'

function isCheckoutOf({ stateDir }: Layout, path: string): boolean {
  try {
    return existsSync(join(path, '.git')) && findLayout(path).stateDir === stateDir
  } catch (error) {
    debugError(error)
    return false
  }
}

/** Returns the file that records the project's path at the time it was last opened. */
const lastPathFileOf = ({ stateDir }: Layout): string => join(stateDir, 'home')

export async function updateMovedProject({ store, layout, hasCheckout }: Project): Promise<void> {
  if (!hasCheckout || !layout.hasGit) return
  const currentPath = repositoryOf(layout)
  const lastPath = existsSync(lastPathFileOf(layout))
    ? readFileSync(lastPathFileOf(layout), 'utf8')
    : ''
  const hasStaleWorktree = ({ worktree }: { worktree: string }): boolean =>
    basename(dirname(worktree)) !== worktreesFolderName(layout)
  const hasStaleCheckout = ({ checkout }: { checkout: string }): boolean =>
    !isCheckoutOf(layout, checkout)
  const runs = await store.listRunPaths()
  if (
    lastPath === currentPath &&
    !runs.some((run) => hasStaleWorktree(run) || hasStaleCheckout(run))
  )
    return
  // Do not relocate a run that is in use: its process may be in a container that mounts the project at another path.
  if (runs.some((run) => hasStaleWorktree(run) && run.holder && isHolderAlive(layout, run.holder)))
    return
  const { relocateWorktree } = runs.some(hasStaleWorktree)
    ? await import('../worktrees/relocate.ts')
    : {}
  const checkout = isCheckoutOf(layout, currentPath) ? currentPath : layout.root
  await store.transaction(async (tx) => {
    for (const run of await tx.listRunPaths()) {
      const runCheckout = hasStaleCheckout(run) ? checkout : run.checkout
      const worktree =
        (hasStaleWorktree(run) && relocateWorktree?.(layout, run, runCheckout)) || run.worktree
      if (hasStaleWorktree(run) || hasStaleCheckout(run))
        await tx.changeRun(run.name, { worktree, checkout: runCheckout })
    }
    if (lastPath && lastPath !== currentPath) await tx.moveCheckout(lastPath, checkout)
  })
  writeFileSync(lastPathFileOf(layout), currentPath)
}
