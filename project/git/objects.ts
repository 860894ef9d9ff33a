import { decodeLines } from '../../model/text-encoding.ts'
import { toTextFile, type Content, type FileChange } from '../../model/files/text-file.ts'
import { LIMITS } from '../../model/limits.ts'
import { git, gitBytes, gitList, joinNul } from './git.ts'
import { withEmptyIndex } from './snapshot.ts'

/** Reads many git objects in one call. The result is null for a name that is missing or is a folder. */
export async function readObjects(directory: string, names: string[]): Promise<(Buffer | null)[]> {
  if (names.length === 0) return []
  const args = ['cat-file', '--batch=%(objectsize) %(objecttype)', '-z']
  const output = await gitBytes(directory, args, { input: joinNul(names) })
  let at = 0
  return names.map((name) => {
    const start = output.indexOf(10, at) + 1
    const header = output.toString('latin1', at, start)
    const [, size, type] = /^(\d+) (blob|tree|commit|tag)\n$/.exec(header) ?? []
    if (!size) {
      at = output.indexOf(10, at + Buffer.byteLength(name)) + 1
      return null
    }
    at = start + Number(size) + 1
    return type === 'tree' ? null : output.subarray(start, at - 1)
  })
}

/** Whether git still has all these objects. `git gc` removes those that no ref leads to. */
export async function hasObjects(directory: string, ids: string[]): Promise<boolean> {
  const input = `${ids.join('\n')}\n`
  return !(await git(directory, ['cat-file', '--batch-check'], { input })).includes('missing')
}

/** Reads text files at a revision. A missing file maps to null; binary and very large files are left out. */
export async function readContents(
  directory: string,
  revision: string,
  paths: string[],
): Promise<Map<string, Content>> {
  const names = paths.map((path) => `${revision}:${path}`)
  const objects = await readObjects(directory, names)
  const contents = new Map<string, Content>()
  for (const [index, path] of paths.entries()) {
    const bytes = objects[index] ?? null
    const content = bytes && (bytes.length > LIMITS.textFileBytes ? undefined : toTextFile(bytes))
    if (content !== undefined) contents.set(path, content)
  }
  return contents
}

/** A path's mode and object id in the newer of two trees. The mode is `ABSENT` if that tree lacks the path. */
export type TreeEntry = { path: string; mode: string; id: string }
export type TreeDifference = TreeEntry & { oldMode: string }

export const ABSENT = '000000'
export const SUBMODULE = '160000'
export const isFileMode = (mode: string): boolean => mode === ABSENT || mode.startsWith('100')

export const pathsOf = (entries: TreeEntry[]): string[] => entries.map(({ path }) => path)

export async function diffTrees(
  directory: string,
  from: string,
  to: string,
): Promise<TreeDifference[]> {
  if (from === to) return []
  const parts = await gitList(directory, ['diff-tree', '-r', '-z', '--no-renames', from, to])
  return parts.flatMap((header, index) => {
    if (index % 2 === 1) return []
    const [oldMode = '', mode = '', , id = ''] = header.slice(1).split(' ')
    return { path: parts[index + 1] ?? '', oldMode, mode, id }
  })
}

/** Returns the old and new content of each text file that differs between two trees or commits. */
export async function readChanges(
  directory: string,
  from: string,
  to: string,
  isRelevant: (path: string) => boolean = () => true,
): Promise<FileChange[]> {
  const differences = await diffTrees(directory, from, to)
  const files = differences.filter(({ mode, oldMode }) => isFileMode(mode) && isFileMode(oldMode))
  const paths = pathsOf(files).filter((path) => isRelevant(path))
  const [old, now] = await Promise.all([
    readContents(directory, from, paths),
    readContents(directory, to, paths),
  ])
  return paths.flatMap((path) => {
    const [before, after] = [old.get(path), now.get(path)]
    return before === undefined || after === undefined ? [] : { path, before, after }
  })
}

/** Returns the patch between two trees. With `withBinary`, it includes binary files, as `git apply` needs. */
export function diffBytes(
  directory: string,
  from: string,
  to: string,
  withBinary = false,
): Promise<Buffer> {
  const flags = ['--patch', '--find-renames', ...(withBinary ? ['--binary'] : [])]
  return gitBytes(directory, ['diff-tree', ...flags, from, to])
}

export async function diffText(directory: string, from: string, to: string): Promise<string> {
  return decodeLines(await diffBytes(directory, from, to))
}

export async function setIndexEntries(
  directory: string,
  entries: TreeEntry[],
  env: Record<string, string> = {},
): Promise<void> {
  const input = joinNul(entries.map(({ mode, id, path }) => `${mode} ${id}\t${path}`))
  await git(directory, ['update-index', '-z', '--index-info'], { env, input })
}

/** Writes a copy of `tree` with these entries added, replaced or removed, and returns its id. */
export function withEntries(
  directory: string,
  tree: string,
  entries: TreeEntry[],
): Promise<string> {
  if (entries.length === 0) return Promise.resolve(tree)
  return withEmptyIndex(async (env) => {
    await git(directory, ['read-tree', tree], { env })
    await setIndexEntries(directory, entries, env)
    return git(directory, ['write-tree'], { env })
  })
}
