import { mergeChange, type MergeResult } from '../../model/files/line-merge.ts'
import { toBytes, type Content } from '../../model/files/text-file.ts'
import { commitTree } from './commit.ts'
import { git, gitBytes, gitList } from './git.ts'
import { diffTrees, readContents, withEntries, type TreeEntry } from './objects.ts'

/** The three trees of a merge. The change from `base` to `theirs` is applied to `ours`. */
export type MergeSides = { base: string; ours: string; theirs: string }

/** The result of a merge. If `conflicts` lists any paths, the tree holds conflict markers and must not be used. */
export type TreeMerge = { tree: string; conflicts: string[] }

/** Decides whether to resolve a conflicting file with a line merge, in which our side wins on lines both changed. */
export type OursWins = (path: string, merged: MergeResult) => boolean

/** Detects false conflicts: git treats UTF-16 as binary, and new line endings as a change to every line. */
function isFalseConflict(versions: Content[]): boolean {
  const forms = versions.flatMap((it) => (it ? `${it.encoding} ${it.text.includes('\r')}` : []))
  return new Set(forms).size > 1 || forms.some((form) => form.startsWith('utf-16'))
}

async function mergeAsText(
  directory: string,
  sides: MergeSides,
  paths: string[],
  oursWins: OursWins,
): Promise<TreeEntry[]> {
  const versions = await Promise.all(
    [sides.base, sides.ours, sides.theirs].map((tree) => readContents(directory, tree, paths)),
  )
  const entries: TreeEntry[] = []
  for (const entry of await diffTrees(directory, sides.base, sides.ours)) {
    const [before, own, after] = versions.map((contents) => contents.get(entry.path))
    if (before === undefined || !own || after === undefined) continue
    const merged = mergeChange(own, { before, after })
    const { content, clean } = merged
    if (!content) continue
    const isResolved =
      oursWins(entry.path, merged) || (clean && isFalseConflict([before, own, after]))
    if (!isResolved) continue
    const args = ['hash-object', '-w', '--no-filters', '--stdin']
    entries.push({ ...entry, id: await git(directory, args, { input: toBytes(content) }) })
  }
  return entries
}

/** Returns git flags that replace the user's merge drivers, which may drop one side, with git's own line merge. */
async function withoutMergeDrivers(directory: string): Promise<string[]> {
  const args = ['config', '-z', '--name-only', '--get-regexp', '^merge\\..+\\.driver$']
  const keys = await gitList(directory, args, { allowedExitCode: 1 })
  return keys.flatMap((key) => ['-c', `${key}=git merge-file %A %O %B || exit 1`])
}

/** Merges three trees. Writes only git objects, and touches no file, index or ref. */
export async function mergeTrees(
  directory: string,
  sides: MergeSides,
  oursWins: OursWins = () => false,
): Promise<TreeMerge> {
  const { base, ours, theirs } = sides
  if (ours === base) return { tree: theirs, conflicts: [] }
  if (theirs === base || theirs === ours) return { tree: ours, conflicts: [] }
  // Before git 2.40, `merge-tree` has no `--merge-base`, so both sides are committed on a common parent.
  const parent = await commitTree(directory, { tree: base, message: 'Base' })
  const commits = await Promise.all(
    [ours, theirs].map((tree) => commitTree(directory, { tree, parent, message: 'Side' })),
  )
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ...commits]
  const settings = await withoutMergeDrivers(directory)
  // `gitList` cannot be used here: it goes through simple-git, which is allowed only a fixed list of git settings.
  const output = await gitBytes(directory, [...settings, ...args], { allowedExitCode: 1 })
  const [tree = '', ...named] = output.toString().split('\0').filter(Boolean)
  // When a file conflicts with a folder, git reports the file's path with a `~<commit id>` suffix.
  const conflicting = [...new Set(named.map((path) => path.replace(/~[\da-f]{40,64}$/, '')))]
  if (conflicting.length === 0) return { tree, conflicts: [] }

  const resolved = await mergeAsText(directory, sides, conflicting, oursWins)
  return {
    tree: await withEntries(directory, tree, resolved),
    conflicts: conflicting.filter((path) => !resolved.some((entry) => entry.path === path)),
  }
}
