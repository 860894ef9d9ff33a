import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { lastCommit, type Run } from '../../model/run.ts'
import { repositoryOf, STATE_FOLDER, type Layout } from '../../server/project/layout.ts'
import { statOf } from '../../server/project/text-files.ts'
import { diffBytes } from '../git/objects.ts'
import { changedCopies, listIgnored, readProvisions } from './provisions.ts'
import { currentTree, isIntact } from './worktree.ts'

/** Gives a path from the main checkout that nothing has yet. */
function freshPlace(layout: Layout, { name }: Run, file: string): string {
  const pathOf = (count: number): string =>
    `${STATE_FOLDER}/kept/${name}/${count > 1 ? `${count}/` : ''}${file}`
  let count = 1
  while (existsSync(join(repositoryOf(layout), pathOf(count)))) count += 1
  mkdirSync(dirname(join(repositoryOf(layout), pathOf(count))), { recursive: true })
  return pathOf(count)
}

/** Saves a change that is about to be dropped as a patch. Gives its path, if there was a change. */
export async function keepChange(
  layout: Layout,
  run: Run,
  name: string,
  from: string,
  to: string,
): Promise<string[]> {
  const patch = await diffBytes(repositoryOf(layout), from, to, true)
  if (patch.length === 0) return []
  const path = freshPlace(layout, run, `${name}.patch`)
  writeFileSync(join(repositoryOf(layout), path), patch)
  return [path]
}

/** The same for whatever the worktree holds past the run's last commit. */
export async function keepLooseChanges(layout: Layout, run: Run, name: string): Promise<string[]> {
  return keepChange(
    layout,
    run,
    name,
    lastCommit(run),
    await currentTree(repositoryOf(layout), run),
  )
}

/** Ignored files that hold a person's settings, and that the worktree was not given. */
async function newSettings(run: Run): Promise<string[]> {
  if (!isIntact(run)) return []
  const given = readProvisions(run)?.copies ?? {}
  const ignored = await listIgnored(run.worktree).catch(() => [])
  return ignored.filter(
    (path) =>
      /(^|\/)\.env[^/]*$|\.local(\.\w+)?$/.test(path) &&
      !(path in given) &&
      statOf(join(run.worktree, path))?.isFile(),
  )
}

export async function keepChangedCopies(layout: Layout, run: Run): Promise<string[]> {
  return [...changedCopies(run), ...(await newSettings(run))].map((file) => {
    const path = freshPlace(layout, run, file)
    copyFileSync(join(run.worktree, file), join(repositoryOf(layout), path))
    return path
  })
}
