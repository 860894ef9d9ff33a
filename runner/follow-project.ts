/** The store holds absolute paths of checkouts and worktrees, which go stale when a project is moved or copied. */
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { debugError } from '../model/debug.ts'
import { findLayout, repositoryOf, type Layout } from '../server/project/layout.ts'
import type { Project } from '../server/project/project.ts'
import { isHolderAlive } from './holders.ts'

/** Returns the name of the folder for a project's worktrees. It hashes the project's path, so a copy gets its own. */
export function worktreesNameOf({ stateDir }: Layout): string {
  const hash = createHash('sha256').update(stateDir).digest('hex').slice(0, 8)
  return `${basename(dirname(stateDir))}-${hash}`
}

function isCheckoutOf({ stateDir }: Layout, path: string): boolean {
  try {
    return existsSync(join(path, '.git')) && findLayout(path).stateDir === stateDir
  } catch (error) {
    debugError(error)
    return false
  }
}

/** Returns the file that records the project's path at the time it was last opened. */
const homeFileOf = ({ stateDir }: Layout): string => join(stateDir, 'home')

export async function followProject({ store, layout, hasCheckout }: Project): Promise<void> {
  if (!hasCheckout || !layout.hasGit) return
  const home = repositoryOf(layout)
  const oldHome = existsSync(homeFileOf(layout)) ? readFileSync(homeFileOf(layout), 'utf8') : ''
  const isStray = ({ worktree }: { worktree: string }): boolean =>
    basename(dirname(worktree)) !== worktreesNameOf(layout)
  const isLost = ({ checkout }: { checkout: string }): boolean => !isCheckoutOf(layout, checkout)
  const runs = await store.listRunPaths()
  if (oldHome === home && !runs.some((run) => isStray(run) || isLost(run))) return
  // Do not relocate a run that is in use: its process may be in a container that mounts the project at another path.
  if (runs.some((run) => isStray(run) && run.holder && isHolderAlive(layout, run.holder))) return
  const { relocateWorktree } = runs.some(isStray) ? await import('./worktrees/relocate.ts') : {}
  const checkout = isCheckoutOf(layout, home) ? home : layout.root
  await store.transaction(async (tx) => {
    for (const run of await tx.listRunPaths()) {
      const own = isLost(run) ? checkout : run.checkout
      const worktree = (isStray(run) && relocateWorktree?.(layout, run, own)) || run.worktree
      if (isStray(run) || isLost(run)) await tx.changeRun(run.name, { worktree, checkout: own })
    }
    if (oldHome && oldHome !== home) await tx.moveCheckout(oldHome, checkout)
  })
  writeFileSync(homeFileOf(layout), home)
}
