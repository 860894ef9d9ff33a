import { classifierOf } from '../../model/config/artifact-globs.ts'
import { loadConfig, loadClassifierOrDefault } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import type { EditContext } from './baselines.ts'

/** Creates the edit context for a command that the user ran. Throws if the config file is invalid. */
export function editContextOf({ store, layout }: Project, root = layout.root): EditContext {
  return { store, root, classifyFile: classifierOf(loadConfig(layout).artifacts) }
}

/** Creates the edit context for background work, which an invalid config file must not stop. */
export function tolerantEditContextOf({ store, layout }: Project, root = layout.root): EditContext {
  return { store, root, classifyFile: loadClassifierOrDefault(layout) }
}
