import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import { repositoryOf, STATE_FOLDER, type Layout } from '../../project/system/layout.ts'
import { ensureStateFolder } from '../../project/state/state-folder.ts'
import { diffBytes } from '../../project/git/objects.ts'
import { changedCopies, hasWorktree, privateFolderOf, readWorktreeSetup } from './setup.ts'
import { haveSameBytes, listFilesOutsideGit } from './files-outside-git.ts'

/** Returns a path under `.pinloop/kept/` that is unused, or that already holds a copy of the file `original`. */
function backupPathFor(layout: Layout, { name }: Run, file: string, original?: string): string {
  ensureStateFolder(layout.stateDir)
  for (let count = 1; ; count += 1) {
    const path = `${STATE_FOLDER}/kept/${name}/${count > 1 ? `${count}/` : ''}${file}`
    const backup = join(repositoryOf(layout), path)
    if (fs.existsSync(backup) && !(original && haveSameBytes(original, backup))) continue
    fs.mkdirSync(dirname(backup), { recursive: true })
    return path
  }
}

export function backUpPatch(layout: Layout, run: Run, name: string, patch: Buffer): string {
  const path = backupPathFor(layout, run, `${name}.patch`)
  fs.writeFileSync(join(repositoryOf(layout), path), patch)
  return path
}

export function backUpFile(layout: Layout, run: Run, file: string): string {
  const from = join(run.worktree, file)
  const path = backupPathFor(layout, run, file, from)
  const dereference = fs.statSync(from, { throwIfNoEntry: false })?.isFile() === true
  fs.cpSync(from, join(repositoryOf(layout), path), { dereference })
  return path
}

/** Backs up a change as a patch before it is dropped. Returns the patch's path, or no path if the diff is empty. */
export async function backUpChange(
  layout: Layout,
  run: Run,
  name: string,
  from: string,
  to: string,
): Promise<string[]> {
  const patch = await diffBytes(repositoryOf(layout), from, to, true)
  return patch.length === 0 ? [] : [backUpPatch(layout, run, name, patch)]
}

/** Backs up a worktree's files that no commit holds, before its removal. Also returns backups from earlier resets. */
export async function backUpFilesOutsideGit(layout: Layout, run: Run): Promise<string[]> {
  const found = hasWorktree(run) ? await listFilesOutsideGit(run) : undefined
  const files = found ? [...found.ignored, ...found.uncommittable, ...found.output] : []
  const backups = [...changedCopies(run), ...files].map((file) => backUpFile(layout, run, file))
  return [...new Set([...(readWorktreeSetup(run)?.backups ?? []), ...backups])]
}

/**
 * Renames a worktree that could not be backed up, which works even on a full disk, and returns its new path. The run
 * then goes on as if its worktree had been deleted.
 */
export function setWorktreeAside({ worktree }: Run): string {
  const aside = `${worktree}.kept-${Date.now()}`
  const moves = [
    [worktree, aside],
    // Remove the renamed folder's link to git's record, which a new worktree will reuse, and keep the agent's commits.
    [join(aside, '.git'), join(privateFolderOf({ worktree }), 'git-file')],
    [join(privateFolderOf({ worktree }), 'git'), join(aside, '.git')],
    [privateFolderOf({ worktree }), privateFolderOf({ worktree: aside })],
  ] as const
  fs.mkdirSync(privateFolderOf({ worktree }), { recursive: true })
  for (const [from, to] of moves) if (fs.existsSync(from)) fs.renameSync(from, to)
  return aside
}

/** Returns the paths of the backups that `backUp` makes. If it fails, the whole worktree is kept in their place. */
export function backUpOrSetAside(run: Run, backUp: () => Promise<string[]>): Promise<string[]> {
  return backUp().catch((error: unknown) => {
    debugError(error)
    return fs.existsSync(run.worktree) ? [setWorktreeAside(run)] : []
  })
}
