import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { detect } from 'package-manager-detector/detect'
import { PinloopError } from '../../model/error.ts'
import type { Run } from '../../model/run.ts'
import { loadConfig } from '../../server/project/config-file.ts'
import { foldersUp, toProjectPath } from '../../server/project/layout.ts'
import type { Project } from '../../server/project/project.ts'
import { withRun } from '../runs/custody.ts'
import { isPackageFolder, readProvisions, writeProvisions } from './provisions.ts'
import { ensureWorktree } from './worktree.ts'

/** Replaces the linked packages in a run's worktree with a real install by the project's package manager. */
export function installPackages(project: Project, name: string, args: string[]): Promise<Run> {
  const { layout } = project
  return withRun(project, name, async (run) => {
    await ensureWorktree(run, loadConfig(layout).worktree)
    const provisions = readProvisions(run)
    const folders = provisions?.ignored.filter(isPackageFolder) ?? []
    if (provisions && !provisions.installed) {
      for (const folder of folders)
        await rm(join(run.worktree, folder), { recursive: true, force: true })
      writeProvisions(run, { ...provisions, installed: true })
    }
    // The outermost folder that has a `node_modules` is taken to be the workspace root.
    const above = foldersUp(layout.start).map((folder) => toProjectPath(layout, folder))
    const home = above.findLast((path) =>
      folders.includes(path ? `${path}/node_modules` : 'node_modules'),
    )
    const cwd = join(run.worktree, home ?? above[0] ?? '')
    const manager = (await detect({ cwd, stopDir: run.worktree }))?.name ?? 'npm'
    const verb = args.length > 0 && manager !== 'npm' ? 'add' : 'install'
    const { failed, shortMessage } = await execa(manager, [verb, ...args], {
      cwd,
      stdio: ['ignore', 2, 2],
      reject: false,
    })
    if (failed) throw new PinloopError('failed', `The install in ${cwd} failed: ${shortMessage}`)
    return run
  })
}
