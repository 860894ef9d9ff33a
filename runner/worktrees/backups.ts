import { cpSync, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { lastCommit, type Run } from '../../model/runs/run.ts'
import { repositoryOf, STATE_FOLDER, type Layout } from '../../project/system/layout.ts'
import { ensureStateFolder } from '../../project/state/state-folder.ts'
import { diffBytes } from '../../project/git/objects.ts'
import { changedCopies } from './setup.ts'
import { listFilesOutsideGit } from './files-outside-git.ts'
import { currentTree, hasWorktree } from './worktree.ts'

/** Returns an unused path under `.pinloop/kept/`, relative to the main checkout, and creates its folder. */
function newBackupPath(layout: Layout, { name }: Run, file: string): string {
  const pathOf = (count: number): string =>
    `${STATE_FOLDER}/kept/${name}/${count > 1 ? `${count}/` : ''}${file}`
  ensureStateFolder(layout.stateDir)
  let count = 1
  while (existsSync(join(repositoryOf(layout), pathOf(count)))) count += 1
  mkdirSync(dirname(join(repositoryOf(layout), pathOf(count))), { recursive: true })
  return pathOf(count)
}

export function backUpPatch(layout: Layout, run: Run, name: string, patch: Buffer): string {
  const path = newBackupPath(layout, run, `${name}.patch`)
  writeFileSync(join(repositoryOf(layout), path), patch)
  return path
}

export function backUpFile(layout: Layout, run: Run, file: string): string {
  const path = newBackupPath(layout, run, file)
  const [from, to] = [join(run.worktree, file), join(repositoryOf(layout), path)]
  cpSync(from, to, { dereference: statSync(from, { throwIfNoEntry: false })?.isFile() === true })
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

/** Backs up, as a patch, whatever has changed in the worktree since the run's last commit. */
export async function backUpUncommittedChanges(
  layout: Layout,
  run: Run,
  name: string,
): Promise<string[]> {
  const tree = await currentTree(repositoryOf(layout), run)
  return backUpChange(layout, run, name, lastCommit(run), tree)
}

/** Backs up the files that removing a worktree would lose: modified copies, ignored files and large files. */
export async function backUpFilesOutsideGit(layout: Layout, run: Run): Promise<string[]> {
  const outsideGit = hasWorktree(run) ? await listFilesOutsideGit(run).catch(debugError) : undefined
  return [...changedCopies(run), ...(outsideGit?.written ?? [])].map((file) =>
    backUpFile(layout, run, file),
  )
}
