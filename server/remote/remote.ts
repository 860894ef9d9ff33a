import { tolerantConfig } from '../project/config-file.ts'
import type { Project } from '../project/project.ts'
import type { Sync } from './sync.ts'

/** Gives nothing, and loads nothing, for a checkout with no `remote`. */
export async function remoteOf(
  project: Project,
  warn: (line: string) => void,
): Promise<Sync | undefined> {
  // A preview's config is the agent's to change, and must not say where feedback goes.
  const remote = process.env.PINLOOP_PREVIEW ? undefined : tolerantConfig(project.layout).remote
  if (!remote || (await project.store.listRuns({ worktree: project.layout.root })).length > 0)
    return undefined
  return (await import('./sync.ts')).createSync(project, remote, warn)
}
