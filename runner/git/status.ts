import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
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

/** The file by which git knows that each of these has stopped half way. */
const HALF_DONE = {
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
  sequencer: 'cherry-pick',
  BISECT_LOG: 'bisect',
}

const halfDoneIn = (root: string): string | undefined =>
  Object.entries(HALF_DONE).find(([file]) => existsSync(join(gitDirOf(root), file)))?.[1]

/** Git may write over whatever is put into the files meanwhile, or commit it under another's name. */
export function requireNothingHalfDone(root: string): void {
  const operation = halfDoneIn(root)
  if (!operation) return
  const end =
    operation === 'bisect' ? 'git bisect reset' : `git ${operation} --continue, or --abort`
  throw new PinloopError(
    'conflict',
    `A ${operation} is under way in ${root}. Nothing was changed. End it first with: ${end}`,
  )
}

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
    isBusy: halfDoneIn(root) !== undefined,
  }
}
