import { loadConfigOrDefaults } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import type { Sync } from './sync.ts'

/** Creates the sync with the team server. If no `remote` is configured, returns undefined and loads no sync code. */
export async function openRemoteSync(
  project: Project,
  warn: (line: string) => void,
): Promise<Sync | undefined> {
  // A run's preview never syncs: an agent can edit its config, and could redirect feedback to another server.
  const remote = process.env.PINLOOP_PREVIEW
    ? undefined
    : loadConfigOrDefaults(project.layout).remote
  if (!remote || (await project.store.listRuns({ worktree: project.layout.root })).length > 0)
    return undefined
  return (await import('./sync.ts')).createSync(project, remote, warn)
}
