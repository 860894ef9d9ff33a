import { existsSync, readdirSync } from 'node:fs'
import { mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { findLayout, gitDirOf, type Layout } from '../../project/system/layout.ts'
import { git, gitBytes } from '../../project/git/git.ts'
import { isAlive, ownProcessIdentity } from '../../project/system/process-identity.ts'
import { userFolder } from '../../project/system/user-folder.ts'
import { worktreesFolder } from '../../runner/worktrees/worktree.ts'

const networkVariables = Object.entries(process.env).filter(([name]) =>
  /^GIT_(SSH|SSL|ASKPASS|PROXY|HTTP)/.test(name),
) as [string, string][]

/** Options for git commands that reach a remote: they inherit the SSH, TLS and proxy variables, and never prompt. */
const NETWORK = { env: { ...Object.fromEntries(networkVariables), GIT_TERMINAL_PROMPT: '0' } }

const clonesFolder = (): string => join(userFolder(), 'workers')

/** Returns the repository to clone: the named one, or else the checkout's `origin`. Throws if it is unreachable. */
export async function findRemoteRepository(
  { root, start, hasGit }: Layout,
  named: string | undefined,
): Promise<string> {
  const url =
    named ??
    (hasGit ? await git(root, ['remote', 'get-url', 'origin'], { allowedExitCode: 2 }) : '')
  if (!url)
    throw new PinloopError(
      'not-ready',
      'A worker needs a repository to push to. Start it in a clone, or give --repository.',
    )
  const path = resolve(named ? start : root, url)
  const origin = existsSync(path) ? path : url
  await gitBytes(root, ['ls-remote', '--', origin, 'HEAD'], NETWORK)
  return origin
}

async function removeClone(folder: string): Promise<void> {
  const root = join(folder, 'clone')
  const options = { recursive: true, force: true, maxRetries: 5 }
  if (existsSync(join(root, '.git'))) await rm(worktreesFolder(findLayout(root)), options)
  await rm(folder, options)
}

export async function removeDeadClones(): Promise<void> {
  for (const name of existsSync(clonesFolder()) ? readdirSync(clonesFolder()) : [])
    if (!isAlive(name.replace(/-.*/, '').replace('_', ' ')))
      await removeClone(join(clonesFolder(), name))
}

/**
 * Calls `work` with a temporary clone, so that a worker never reads or pushes anyone's local files. `work` gets the
 * clone's paths, with the app in the same subfolder of the repository as in `home`.
 */
export async function withClone<Value>(
  home: Layout,
  origin: string,
  branch: string | undefined,
  work: (layout: Layout) => Promise<Value>,
): Promise<Value> {
  await mkdir(clonesFolder(), { recursive: true })
  const folder = await mkdtemp(join(clonesFolder(), `${ownProcessIdentity().replace(' ', '_')}-`))
  try {
    const branchFlags = branch ? [`--branch=${branch}`] : []
    await git(folder, ['clone', '--quiet', ...branchFlags, '--', origin, 'clone'], NETWORK)
    const start = join(folder, 'clone', relative(home.root, home.start))
    return await work(findLayout(existsSync(start) ? start : join(folder, 'clone')))
  } finally {
    await removeClone(folder)
  }
}

/** Returns the commit of a branch in the remote repository, or an empty string if there is no such branch. */
export async function remoteTip({ root }: Layout, branch: string): Promise<string> {
  const listing = await git(root, ['ls-remote', 'origin', `refs/heads/${branch}`], NETWORK)
  return listing.replace(/\s.*/s, '')
}

/** Force-pushes a commit to a remote branch, but fails if the branch is no longer at the commit `expected`. */
export async function pushBranch(
  { root }: Layout,
  branch: string,
  commit: string,
  expected: string,
): Promise<void> {
  const ref = `refs/heads/${branch}`
  // Git LFS normally uploads in a pre-push hook, but Pinloop runs git with hooks disabled.
  if (existsSync(join(gitDirOf(root), 'lfs', 'objects')))
    await git(root, ['lfs', 'push', 'origin', commit], NETWORK)
  const force = `--force-with-lease=${ref}:${expected}`
  await git(root, ['push', '--quiet', force, 'origin', `${commit}:${ref}`], NETWORK)
}
