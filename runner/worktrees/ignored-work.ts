import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Run } from '../../model/run.ts'
import { shorten } from '../../model/text.ts'
import type { Layout } from '../../server/project/layout.ts'
import { statOf } from '../../server/project/text-files.ts'
import { git, joinNul } from '../git/git.ts'
import { MAX_UNTRACKED_BYTES } from '../git/snapshot.ts'
import { keepFile } from './keep.ts'
import { isPackageFolder } from './provisions.ts'
import { listFilesOutsideGit, type FilesOutsideGit } from './files-outside-git.ts'

const SETTINGS_FILE = /(^|\/)\.env[^/]*$|\.local(\.\w+)?$/

const named = (paths: string[]): string => shorten(paths.join(', '), 500)

/**
 * Stages the git-ignored files that an agent created, so that the task's commit includes them. Settings, large files
 * and paths that the checkout also has are backed up instead. Returns remarks for the agent's reply.
 */
export async function takeIgnoredWork(
  layout: Layout,
  run: Run,
  before: FilesOutsideGit,
): Promise<string[]> {
  const { worktree, checkout } = run
  const now = await listFilesOutsideGit(run)
  const written = now.written.filter((path) => !before.written.includes(path))
  const staged = written.filter(
    (path) =>
      !SETTINGS_FILE.test(path) &&
      !existsSync(join(checkout, path)) &&
      (statOf(join(worktree, path))?.size ?? 0) <= MAX_UNTRACKED_BYTES,
  )
  if (staged.length > 0)
    await git(worktree, ['update-index', '--add', '-z', '--stdin'], { input: joinNul(staged) })
  const saved = written.filter((it) => !staged.includes(it)).map((it) => keepFile(layout, run, it))
  const made = now.generated.filter(
    (path) => !before.generated.includes(path) && !isPackageFolder(path),
  )
  return [
    staged.length > 0 && `It added ${named(staged)}, which git ignores. An accept writes that too.`,
    saved.length > 0 && `No accept takes what it wrote that is kept in ${named(saved)}.`,
    made.length > 0 && `It also made ${named(made)}, which is generated, so no accept takes that.`,
  ].filter((it) => it !== false)
}
