import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { isEnvFile } from '../../model/files/env-files.ts'
import type { Run } from '../../model/runs/run.ts'
import { shorten } from '../../model/text.ts'
import type { Layout } from '../../project/system/layout.ts'
import { tryLstat } from '../../project/system/text-files.ts'
import { git, joinNul } from '../../project/git/git.ts'
import { MAX_UNTRACKED_BYTES } from '../../project/git/snapshot.ts'
import { backUpFile } from './backups.ts'
import { isPackageFolder } from './setup.ts'
import { listFilesOutsideGit, type FilesOutsideGit } from './files-outside-git.ts'

const isSettingsFile = (path: string): boolean => isEnvFile(path) || /\.local(\.\w+)?$/.test(path)

const formatPaths = (paths: string[]): string => shorten(paths.join(', '), 500)

/**
 * Stages the git-ignored files that an agent created, so that the task's commit includes them. Settings files, paths
 * that the checkout also has, and files that no commit can hold in full are backed up. Returns notices for the user.
 */
export async function stageIgnoredFiles(
  layout: Layout,
  run: Run,
  before: FilesOutsideGit,
): Promise<string[]> {
  const { worktree, checkout } = run
  const now = await listFilesOutsideGit(run)
  const added = (kind: keyof FilesOutsideGit): string[] =>
    now[kind].filter((path) => !before[kind].includes(path))
  const staged = added('ignored').filter(
    (path) =>
      !isSettingsFile(path) &&
      !existsSync(join(checkout, path)) &&
      (tryLstat(join(worktree, path))?.size ?? 0) <= MAX_UNTRACKED_BYTES,
  )
  if (staged.length > 0)
    await git(worktree, ['update-index', '--add', '-z', '--stdin'], { input: joinNul(staged) })
  const saved = [...added('ignored'), ...added('uncommittable')]
    .filter((it) => !staged.includes(it))
    .map((it) => backUpFile(layout, run, it))
  const newlyGenerated = added('generated').filter((path) => !isPackageFolder(path))
  return [
    staged.length > 0 &&
      `It added ${formatPaths(staged)}, which git ignores. An accept writes that too.`,
    saved.length > 0 &&
      `No accept takes all that it wrote in these files, so they are kept in ${formatPaths(saved)}.`,
    newlyGenerated.length > 0 &&
      `It also made ${formatPaths(newlyGenerated)}, which is generated, so no accept takes that.`,
  ].filter((it) => it !== false)
}
