import { existsSync, readdirSync } from 'node:fs'
import { mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { findLayout, gitDirOf, type Layout } from '../../server/project/layout.ts'
import { git, gitBytes } from '../git/git.ts'
import { isAlive, ownMark } from '../processes.ts'
import { userFolder } from '../user-folder.ts'
import { worktreesFolder } from '../worktrees/worktree.ts'

/** What git needs to reach a server. It must never wait for a password. */
const NETWORK = {
  env: {
    ...(Object.fromEntries(
      Object.entries(process.env).filter(([name]) =>
        /^GIT_(SSH|SSL|ASKPASS|PROXY|HTTP)/.test(name),
      ),
    ) as Record<string, string>),
    GIT_TERMINAL_PROMPT: '0',
  },
}

const clonesFolder = (): string => join(userFolder(), 'workers')

/** The repository that is named, or else the one that this checkout came from. */
export async function findOrigin(
  { root, start, hasGit }: Layout,
  named: string | undefined,
): Promise<string> {
  const url =
    named ?? (hasGit ? await git(root, ['remote', 'get-url', 'origin'], { answers: 2 }) : '')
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
  for (const path of [
    existsSync(join(root, '.git')) ? worktreesFolder(findLayout(root)) : [],
    folder,
  ].flat())
    await rm(path, { recursive: true, force: true, maxRetries: 5 })
}

export async function removeDeadClones(): Promise<void> {
  for (const name of existsSync(clonesFolder()) ? readdirSync(clonesFolder()) : [])
    if (!isAlive(name.replace(/-.*/, '').replace('_', ' ')))
      await removeClone(join(clonesFolder(), name))
}

/** A fresh clone for one run, so that nobody's own files are read or pushed. `work` gets the folder that stands for `home`'s. */
export async function withClone<Value>(
  home: Layout,
  origin: string,
  branch: string | undefined,
  work: (layout: Layout) => Promise<Value>,
): Promise<Value> {
  await mkdir(clonesFolder(), { recursive: true })
  const folder = await mkdtemp(join(clonesFolder(), `${ownMark().replace(' ', '_')}-`))
  try {
    await git(
      folder,
      ['clone', '--quiet', ...(branch ? [`--branch=${branch}`] : []), '--', origin, 'clone'],
      NETWORK,
    )
    const start = join(folder, 'clone', relative(home.root, home.start))
    return await work(findLayout(existsSync(start) ? start : join(folder, 'clone')))
  } finally {
    await removeClone(folder)
  }
}

/** The branch's commit in the repository, or an empty string. */
export async function remoteTip({ root }: Layout, branch: string): Promise<string> {
  return (await git(root, ['ls-remote', 'origin', `refs/heads/${branch}`], NETWORK)).replace(
    /\s.*/s,
    '',
  )
}

/** Fails unless the branch is still at `expected`. */
export async function pushBranch(
  { root }: Layout,
  branch: string,
  commit: string,
  expected: string,
): Promise<void> {
  const ref = `refs/heads/${branch}`
  // Git LFS uploads in a hook, and no hook runs.
  if (existsSync(join(gitDirOf(root), 'lfs', 'objects')))
    await git(root, ['lfs', 'push', 'origin', commit], NETWORK)
  await git(
    root,
    ['push', '--quiet', `--force-with-lease=${ref}:${expected}`, 'origin', `${commit}:${ref}`],
    NETWORK,
  )
}
