/** The files of a worktree that no commit would have. */
import type { Run } from '../../model/run.ts'
import { listLargeFiles } from '../git/snapshot.ts'
import { filesAt, listIgnored, readProvisions } from './provisions.ts'

/** What tools make, and can make again. */
const GENERATED =
  /(^|\/)(node_modules|coverage|__pycache__|\.[\w-]*cache|\.(next|nuxt|output|turbo|vite|venv|svelte-kit|react-router|tanstack|DS_Store))(\/|$)|\.(log|tsbuildinfo|pyc)$/
/** These are output too, unless they lie among the sources, as in `src/features/build`. */
const OUTPUT =
  /^(?!(.*\/)?src\/)(.*\/)?(dist|build|out|target|test-results|playwright-report)(\/|$)/

export const isGenerated = (path: string): boolean => GENERATED.test(path) || OUTPUT.test(path)

/** The files that git ignores or leaves out for their size. A generated folder is named once. */
export async function listUncarried(run: Run): Promise<string[]> {
  const { worktree } = run
  const [ignored, large] = await Promise.all([listIgnored(worktree), listLargeFiles(worktree)])
  const given = readProvisions(run)?.copies ?? {}
  // Git also names a folder that holds nothing but ignored ones.
  const innermost = ignored.filter((path) => !ignored.some((it) => it.startsWith(`${path}/`)))
  const files = innermost.flatMap((path) => (isGenerated(path) ? path : filesAt(worktree, path)))
  return [...files, ...large].filter((path) => !(path in given))
}
