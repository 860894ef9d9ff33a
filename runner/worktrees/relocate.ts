import * as fs from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Run } from '../../model/runs/run.ts'
import { commonDirOf, type Layout } from '../../project/system/layout.ts'
import { connectPrivateGit } from './private-git.ts'
import { privateFolderOf, readWorktreeSetup, relinkWorktreeSetup, repositoryIdOf } from './setup.ts'
import { connectWorktree, worktreesFolder } from './worktree.ts'

/** Finds a run's entry in `.git/worktrees` by the end of its path, so that it is also found in a copied repository. */
function findWorktreeGitDir(layout: Layout, worktree: string): string | undefined {
  const folder = join(commonDirOf(layout.root), 'worktrees')
  const gitDirs = fs.existsSync(folder) ? fs.readdirSync(folder).map((it) => join(folder, it)) : []
  return gitDirs.find((gitDir) => {
    const file = join(gitDir, 'gitdir')
    const named = fs.existsSync(file) ? dirname(fs.readFileSync(file, 'utf8').trim()) : ''
    // The recorded path may be relative, so compare only its last two parts: the project's folder and the run's name.
    const tailOf = (path: string): string => join(basename(dirname(path)), basename(path))
    return tailOf(named) === tailOf(worktree)
  })
}

/** Moves or copies a run's worktree, with its manual edits, after the project was moved or copied. Returns the path. */
export function relocateWorktree(
  layout: Layout,
  run: Pick<Run, 'name' | 'worktree' | 'checkout'>,
  checkout: string,
): string {
  const [from, to] = [run.worktree, join(worktreesFolder(layout), run.name)]
  const gitDir = findWorktreeGitDir(layout, from)
  if (!gitDir) return to
  for (const path of [to, privateFolderOf({ worktree: to })].filter((it) => fs.existsSync(it)))
    fs.renameSync(path, `${path}.before-${Date.now()}`)
  if (!fs.existsSync(join(from, '.git'))) {
    fs.rmSync(gitDir, { recursive: true })
    return to
  }
  // A project whose old path is gone may still be a copy: its original may have moved, and still need the worktree.
  const isMoved = readWorktreeSetup(run)?.repository === repositoryIdOf(layout.root)
  fs.mkdirSync(dirname(to), { recursive: true })
  const pairs = [
    [from, to],
    [privateFolderOf(run), privateFolderOf({ worktree: to })],
  ] as const
  for (const [source, target] of pairs.filter(([it]) => fs.existsSync(it)))
    fs.cpSync(source, target, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true })
  fs.rmSync(join(to, '.git'), { recursive: true })
  connectWorktree(to, gitDir)
  connectPrivateGit({ worktree: to })
  relinkWorktreeSetup({ checkout: run.checkout, worktree: from }, { checkout, worktree: to })
  if (isMoved) for (const [source] of pairs) fs.rmSync(source, { recursive: true, force: true })
  return to
}
