import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { gitDirOf } from '../../server/project/layout.ts'
import { gitList } from './git.ts'

export type Checkout = {
  root: string
  /** The branch's name. A detached `HEAD` gets one that no branch can have. */
  branch: string
  /** The ref whose reflog tells how it got to `head`. */
  ref: string
  /** Null before the first commit. */
  head: string | null
  /** The files that may differ from `HEAD`, untracked ones too, each with its mode there. */
  dirty: Map<string, string>
  /** A merge, rebase or the like is half done, and the files hold git's work. */
  isBusy: boolean
}

const HALF_DONE = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply']

export const isHalfDone = (root: string): boolean =>
  HALF_DONE.some((file) => existsSync(join(gitDirOf(root), file)))

const CHANGED = /^1 \S+ \S+ (?<mode>\d+)(?: \S+){4} (?<path>.*)$|^\? (?<added>.*[^/])$/s

export async function readCheckout(root: string): Promise<Checkout> {
  const flags = ['--porcelain=v2', '-z', '--branch', '--no-ahead-behind', '--no-renames']
  const lines = await gitList(root, ['status', ...flags, '-uall', '--ignore-submodules=all'])
  const header = (name: string): string =>
    lines.find((line) => line.startsWith(`# branch.${name} `))?.split(' ')[2] ?? ''
  const dirty = new Map<string, string>()
  for (const line of lines) {
    const { mode = '000000', added, path = added } = CHANGED.exec(line)?.groups ?? {}
    if (path && !dirty.has(path)) dirty.set(path, mode)
  }
  const [name, oid] = [header('head'), header('oid')]
  const isDetached = name === '(detached)'
  return {
    root,
    branch: isDetached ? `detached in ${root}` : name,
    ref: isDetached ? 'HEAD' : `refs/heads/${name}`,
    head: oid === '(initial)' ? null : oid,
    dirty,
    isBusy: isHalfDone(root),
  }
}
