import { lstatSync } from 'node:fs'
import { join, posix } from 'node:path'
import { commitTree } from './commit.ts'
import { git, gitBytes, splitNul } from './git.ts'
import { withSnapshot } from './snapshot.ts'

type Merge = { tree: string; conflicts: string[] }

async function merge(checkout: string, base: string, tree: string, tip: string): Promise<Merge> {
  // With `base` as its parent, the merge base is the run's snapshot wherever `HEAD` has moved.
  const mine = await commitTree(checkout, { tree, parent: base, message: 'Working tree' })
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', mine, tip]
  const [merged = '', ...conflicts] = splitNul(await gitBytes(checkout, args, { answers: 1 }))
  return { tree: merged, conflicts }
}

/** The path itself if anything is there, or a file that stands where one of its folders must. */
function obstacleAt(checkout: string, path: string): string | undefined {
  let place = ''
  for (const part of path.split('/')) {
    place = posix.join(place, part)
    const found = lstatSync(join(checkout, place), { throwIfNoEntry: false })
    if (!found) return undefined
    if (!found.isDirectory()) break
  }
  return place
}

/** Git overwrites ignored files without asking, and they are in no snapshot. */
async function ignoredInTheWay(
  checkout: string,
  from: string,
  to: string,
  env: Record<string, string>,
): Promise<string[]> {
  const args = ['diff-tree', '-r', '-z', '--name-only', '--diff-filter=A', from, to]
  const added = splitNul(await gitBytes(checkout, args))
  const obstacles = added.flatMap((path) => obstacleAt(checkout, path) ?? [])
  if (obstacles.length === 0) return []
  const paths = obstacles.map((path) => `:(literal)${path}`)
  return splitNul(await gitBytes(checkout, ['ls-files', '--others', '-z', '--', ...paths], { env }))
}

/**
 * Merges the changes from `base` to `tip` into the checkout's files, and leaves its index alone.
 * Gives the files that conflict. If there are any, nothing was written.
 */
export function applyChanges(checkout: string, base: string, tip: string): Promise<string[]> {
  return withSnapshot(checkout, async ({ tree, env }) => {
    const merged = await merge(checkout, base, tree, tip)
    if (merged.conflicts.length > 0) return merged.conflicts
    const ignored = await ignoredInTheWay(checkout, tree, merged.tree, env)
    if (ignored.length > 0) return ignored
    // Before it writes any file, git checks that none of them changed since the snapshot.
    await git(checkout, ['read-tree', '-m', '-u', '--no-recurse-submodules', tree, merged.tree], {
      env,
    })
    return []
  })
}
