import { commitTree, treeOf } from './commit.ts'
import { mergeTrees, type TreeMerge, type OursWins } from './merge.ts'
import { readObjects } from './objects.ts'

type Commit = { id: string; tree: string; parent: string; message: string }

async function readCommits(directory: string, ids: string[]): Promise<Commit[]> {
  return (await readObjects(directory, ids)).map((bytes, index) => {
    const text = bytes?.toString() ?? ''
    const field = (name: string): string => new RegExp(`^${name} (\\w+)`, 'm').exec(text)?.[1] ?? ''
    const message = text.slice(text.indexOf('\n\n') + 2)
    return { id: ids[index] ?? '', tree: field('tree'), parent: field('parent'), message }
  })
}

export type ReplayResult = TreeMerge & {
  /** The new commit id for each replayed commit, up to the first conflict. */
  commits: string[]
}

/** Cherry-picks the commits in order on top of `onto`, without moving a branch or touching a file. */
export async function replayCommits(
  directory: string,
  onto: string,
  ids: string[],
  oursWinsIn?: (commit: string) => OursWins,
): Promise<ReplayResult> {
  const commits: string[] = []
  let [tip, tree] = [onto, await treeOf(directory, onto)]
  for (const commit of await readCommits(directory, ids)) {
    if (commit.parent === tip) {
      ;[tip, tree] = [commit.id, commit.tree]
    } else {
      const base = await treeOf(directory, commit.parent)
      const sides = { base, ours: tree, theirs: commit.tree }
      const merged = await mergeTrees(directory, sides, oursWinsIn?.(commit.id))
      if (merged.conflicts.length > 0) return { tree, commits, conflicts: merged.conflicts }
      tree = merged.tree
      tip = await commitTree(directory, { tree, parent: tip, message: commit.message })
    }
    commits.push(tip)
  }
  return { tree, commits, conflicts: [] }
}
