import { PinloopError } from '../../model/error.ts'
import type { Layout } from '../../server/project/layout.ts'
import { git, resolveRevision } from './git.ts'

/** `merge-tree --write-tree`, with which `accept` merges before it touches a file, came in 2.38. */
async function requireGit(directory: string): Promise<void> {
  const version = await git(directory, ['--version']).catch(() => '')
  const [major = 0, minor = 0] = /\d+\.\d+/.exec(version)?.[0].split('.').map(Number) ?? []
  if (major > 2 || (major === 2 && minor >= 38)) return
  const found = version ? `this is ${version}` : 'there is none on PATH'
  throw new PinloopError(
    'not-ready',
    `A run needs git 2.38 or later, and ${found}. Install a recent git. Collect works without it.`,
  )
}

/** Says what is missing where a run cannot start. */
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
