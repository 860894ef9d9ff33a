import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { detect } from 'package-manager-detector/detect'
import { PinloopError } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import { loadConfig } from '../../project/config-file.ts'
import { ancestorFolders, toProjectPath } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { recordManualEdits } from './manual-edits.ts'
import { withRunLock } from './run-lock.ts'
import { isPackageFolder, readWorktreeSetup, writeWorktreeSetup } from './setup.ts'
import { ensureWorktree } from './worktree.ts'

/** Replaces the linked packages in a run's worktree with a real install by the project's package manager. */
export function installPackages(project: Project, name: string, args: string[]): Promise<Run> {
  const { layout } = project
  return withRunLock(project, name, async (lockedRun) => {
    const run = await recordManualEdits(project, lockedRun)
    await ensureWorktree(run, loadConfig(layout).worktree)
    const setup = readWorktreeSetup(run)
    const folders = setup?.ignored.filter(isPackageFolder) ?? []
    if (setup && !setup.installed) {
      for (const folder of folders)
        await rm(join(run.worktree, folder), { recursive: true, force: true })
      writeWorktreeSetup(run, { ...setup, installed: true })
    }
    // The outermost folder that has a `node_modules` is taken to be the workspace root.
    const above = ancestorFolders(layout.start).map((folder) => toProjectPath(layout, folder))
    const workspaceRoot = above.findLast((path) =>
      folders.includes(path ? `${path}/node_modules` : 'node_modules'),
    )
    const cwd = join(run.worktree, workspaceRoot ?? above[0] ?? '')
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
