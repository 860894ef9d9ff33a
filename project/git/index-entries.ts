import { join } from 'node:path'
import { messageOf, PinloopError } from '../../model/error.ts'
import { gitDirOf } from '../system/layout.ts'
import { git, gitList, joinNul } from './git.ts'
import { diffTrees, pathsOf, setIndexEntries, ABSENT } from './objects.ts'
import { withIndexCopy } from './snapshot.ts'

/** The flags that replacing an index entry clears, each with the letters that `ls-files -v` shows for it. */
const FLAGS = { '--skip-worktree': /^s/i, '--assume-unchanged': /^[a-z]/ }

/** Returns the tree of what the user has staged. */
export async function stagedTree(checkout: string): Promise<string> {
  const flags = ['--cached', '--name-only', '--diff-filter=U', '-z']
  const unmerged = await gitList(checkout, ['diff-index', ...flags, 'HEAD', '--'])
  if (unmerged.length > 0)
    throw new PinloopError(
      'conflict',
      `Git has unresolved conflicts in ${unmerged.join(', ')}. Nothing was changed. Resolve them and stage those files first.`,
    )
  return withIndexCopy(checkout, (env) => git(checkout, ['write-tree'], { env }))
}

/**
 * Changes the user's index from one tree to another, and keeps the flags of its entries. Entries that no longer match
 * `from` are left alone, so this is safe to repeat or to reverse.
 */
export async function moveIndex(checkout: string, from: string, to: string): Promise<void> {
  const compare = ['diff-index', '--cached', '--ita-invisible-in-index', '--name-only', '-z']
  const changedSince = new Set(await gitList(checkout, [...compare, from, '--']))
  const entries = (await diffTrees(checkout, from, to)).filter((it) => !changedSince.has(it.path))
  if (entries.length === 0) return
  const kept = new Set(pathsOf(entries.filter(({ mode }) => mode !== ABSENT)))
  const listed = await gitList(checkout, ['ls-files', '-v', '-z'])
  await setIndexEntries(checkout, entries).catch((error: unknown) => {
    if (!messageOf(error).includes('index.lock')) throw error
    throw new PinloopError(
      'conflict',
      `Another git process has locked the index. Nothing was changed. Try again, or if none is running, delete ${join(gitDirOf(checkout), 'index.lock')}`,
    )
  })
  for (const [flag, letter] of Object.entries(FLAGS)) {
    const paths = listed.filter((it) => letter.test(it)).map((it) => it.slice(2))
    const input = joinNul(paths.filter((path) => kept.has(path)))
    if (input) await git(checkout, ['update-index', flag, '-z', '--stdin'], { input })
  }
}
