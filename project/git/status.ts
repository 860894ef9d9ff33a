import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { findGitDir } from '../system/layout.ts'
import { gitList } from './git.ts'

export type Checkout = {
  root: string
  /** The branch's name. A detached `HEAD` gets a placeholder with spaces, which no real branch can have. */
  branch: string
  /** The ref whose reflog to read: the branch's full ref, or `HEAD` if detached. */
  ref: string
  /** The id of the `HEAD` commit, or null before the first commit. */
  head: string | null
  /** The paths that may differ from `HEAD`, untracked ones included, each with its file mode at `HEAD`. */
  dirty: Map<string, string>
  /** A merge, rebase or similar is in progress, so changed files may be git's work and not the user's edits. */
  isBusy: boolean
}

export const isDetached = (branch: string): boolean => branch.includes(' ')

/** Maps each marker file in the git directory to the unfinished git operation that it indicates. */
const IN_PROGRESS_MARKERS = {
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
  sequencer: 'cherry-pick',
  BISECT_LOG: 'bisect',
}

export const operationIn = (gitDir: string): string | undefined =>
  Object.entries(IN_PROGRESS_MARKERS).find(([file]) => existsSync(join(gitDir, file)))?.[1]

function operationInProgress(root: string): string | undefined {
  const gitDir = findGitDir(root)
  if (!gitDir)
    throw new PinloopError(
      'not-ready',
      `The checkout ${root} cannot be found. Nothing was changed. If it or the main checkout was moved, run git worktree repair in the moved folder. If it was deleted, run: git worktree prune`,
    )
  return operationIn(gitDir)
}

/** Throws during a merge, rebase or similar, when git could overwrite new changes or put them in the wrong commit. */
export function requireNoGitOperation(root: string): void {
  const operation = operationInProgress(root)
  if (!operation) return
  const end =
    operation === 'bisect' ? 'git bisect reset' : `git ${operation} --continue, or --abort`
  throw new PinloopError(
    'conflict',
    `A ${operation === 'am' ? 'git am' : operation} is under way in ${root}. Nothing was changed. End it first with: ${end}`,
  )
}

const CHANGED = /^1 \S+ \S+ (?<mode>\d+)(?: \S+){4} (?<path>.*)$|^\? (?<added>.*[^/])$/s

export async function readCheckout(root: string): Promise<Checkout> {
  const isBusy = operationInProgress(root) !== undefined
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
  const hasBranch = name !== '(detached)'
  return {
    root,
    branch: hasBranch ? name : `detached in ${root}`,
    ref: hasBranch ? `refs/heads/${name}` : 'HEAD',
    head: oid === '(initial)' ? null : oid,
    dirty,
    isBusy,
  }
}
