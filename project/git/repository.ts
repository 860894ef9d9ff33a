import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { Layout } from '../system/layout.ts'
import { git, resolveRevision } from './git.ts'

/** Requires git 2.38, which added `merge-tree --write-tree`. Accept uses it to merge before touching any file. */
async function requireGit(directory: string): Promise<void> {
  const version = (await git(directory, ['--version']).catch(debugError)) ?? ''
  const [major = 0, minor = 0] = /\d+\.\d+/.exec(version)?.[0].split('.').map(Number) ?? []
  if (major > 2 || (major === 2 && minor >= 38)) return
  const found = version ? `this is ${version}` : 'there is none on PATH'
  throw new PinloopError(
    'not-ready',
    `A run needs git 2.38 or later, and ${found}. Install a recent git. Collect works without it.`,
  )
}

/** Throws, with advice, unless there is a repository, a recent git and a first commit, all of which a run needs. */
export async function requireRepository({ root, hasGit }: Layout): Promise<void> {
  if (!hasGit) {
    throw new PinloopError(
      'not-ready',
      'A run needs a git repository, and this folder is not in one, or was not when its server started. Make one with: git init && git add -A && git commit -m "First commit"',
    )
  }
  await requireGit(root)
  if (await resolveRevision(root, 'HEAD')) return
  throw new PinloopError(
    'not-ready',
    'A run starts from a commit, and this repository has none yet. Make one with: git add -A && git commit -m "First commit"',
  )
}
