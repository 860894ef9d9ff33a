/** The files of a worktree that no commit would have. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Run } from '../../model/run.ts'
import { statOf } from '../../server/project/text-files.ts'
import { listLargeFiles } from '../git/snapshot.ts'
import { filesAt, listIgnored, readProvisions } from './provisions.ts'

/** What tools make, and can make again. */
const GENERATED =
  /(^|\/)(node_modules|coverage|__pycache__|\.[\w-]*cache|\.(next|nuxt|output|turbo|vite|venv|svelte-kit|react-router|tanstack|DS_Store))(\/|$)|\.(log|tsbuildinfo|pyc)$/
/** These are output too, unless they lie among the sources, as in `src/features/build`. */
const OUTPUT =
  /^(?!(.*\/)?src\/)(.*\/)?(dist|build|out|target|test-results|playwright-report)(\/|$)/

/** Nobody writes more files than this into one ignored folder by hand. */
const MAX_WRITTEN_FILES = 200

export type FilesOutsideGit = {
  /** Files that a person or an agent wrote. */
  written: string[]
  /** Files and folders that a tool made. */
  generated: string[]
}

/** A preview makes the same ignored files that the person's dev server has made. */
function isAsInCheckout({ checkout, worktree }: Run, path: string): boolean {
  const [own, theirs] = [join(worktree, path), join(checkout, path)]
  const isAlike =
    statOf(own)?.isFile() && statOf(theirs)?.isFile() && statOf(own)?.size === statOf(theirs)?.size
  return Boolean(isAlike) && readFileSync(own).equals(readFileSync(theirs))
}

/** What git ignores or leaves out for its size, but for the copies that the worktree was given. */
export async function listFilesOutsideGit(run: Run): Promise<FilesOutsideGit> {
  const { worktree } = run
  const [ignored, large] = await Promise.all([listIgnored(worktree), listLargeFiles(worktree)])
  const given = readProvisions(run)?.copies ?? {}
  const found: FilesOutsideGit = { written: [], generated: [] }
  // Git also names a folder that holds nothing but ignored ones.
  const innermost = ignored.filter((path) => !ignored.some((it) => it.startsWith(`${path}/`)))
  for (const path of [...innermost, ...large]) {
    const files =
      GENERATED.test(path) || OUTPUT.test(path)
        ? null
        : filesAt(worktree, path).filter((it) => !(it in given))
    if (!files || files.length > MAX_WRITTEN_FILES) found.generated.push(path)
    else
      found.written.push(...files.filter((it) => !GENERATED.test(it) && !isAsInCheckout(run, it)))
  }
  return found
}
