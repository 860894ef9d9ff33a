import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { fileSimilarity, RENAME_SIMILARITY } from '../../model/files/line-diff.ts'
import { plainText } from '../../model/files/text-file.ts'
import { highestScoring } from '../../model/scoring.ts'
import { readContent } from '../system/text-files.ts'
import { PINLOOP_IDENTITY } from './commit.ts'
import { git, gitList } from './git.ts'
import { listUntracked } from './snapshot.ts'

const MAX_RENAMES = 20
const MAX_COMPARED = 2000

/** Lists tracked and untracked files, but not ignored ones. The list may include files deleted from disk. */
export function listFiles(root: string): Promise<string[]> {
  const flags = ['-z', '--cached', '--others', '--exclude-standard', '--deduplicate']
  return gitList(root, ['ls-files', ...flags])
}

async function findLastRename(root: string, path: string): Promise<string | undefined> {
  const args = ['log', '-1', '--format=%H', '--diff-filter=D', '--no-renames', '--', path]
  const commit = await git(root, args, { allowedExitCode: 128 })
  if (!commit) return undefined
  const flags = ['-r', '-z', '--no-commit-id', '--name-status', '--find-renames', '--diff-filter=R']
  const parts = await gitList(root, ['diff-tree', ...flags, commit])
  return parts.find((_, index) => index % 3 === 2 && parts[index - 1] === path)
}

/** Lists files added since the user's last commit. In a worktree, the user's uncommitted files are in later commits. */
async function listAddedSinceUserCommit(root: string): Promise<string[]> {
  const args = ['log', '-z', '--max-count=1000', '--format=%H %ce']
  const log = await gitList(root, args, { allowedExitCode: 128 })
  const [own] =
    log.find((line) => !line.endsWith(PINLOOP_IDENTITY.GIT_COMMITTER_EMAIL))?.split(' ') ?? []
  const flags = ['--cached', '-z', '--name-only', '--no-renames', '--diff-filter=A']
  return own ? gitList(root, ['diff-index', ...flags, own]) : []
}

/** Finds where a file was moved without a commit: a similar file new to git, or one with the same name and text. */
async function findSimilarFile(
  root: string,
  path: string,
  text: string,
): Promise<string | undefined> {
  const [all, untracked, added] = await Promise.all([
    listFiles(root),
    listUntracked(root),
    listAddedSinceUserCommit(root),
  ])
  const sameName = all.filter((it) => posix.basename(it) === posix.basename(path))
  const score = (it: string): number =>
    fileSimilarity(text, plainText(readContent(root, it) ?? null))
  const newFiles = [...untracked, ...added].slice(0, MAX_COMPARED)
  // A file that is not new to git must match exactly, because many files are called `index.tsx` and look alike.
  return highestScoring(newFiles, score, RENAME_SIMILARITY) ?? highestScoring(sameName, score, 1)
}

/** Returns the current path of a file that was renamed from `path`. `text` is its old content, if known. */
export async function followRenames(
  root: string,
  path: string,
  text?: string,
): Promise<string | undefined> {
  if (!existsSync(join(root, '.git'))) return undefined
  let current: string | undefined = path
  for (let hops = 0; current && hops < MAX_RENAMES; hops += 1) {
    current = await findLastRename(root, current)
    if (current && existsSync(join(root, current))) return current
  }
  return text ? findSimilarFile(root, path, text) : undefined
}
