import { classifierOf } from '../../model/config/artifact-globs.ts'
import { loadConfig, loadClassifierOrDefault } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import type { EditContext } from './baselines.ts'

/** Gathers what a user's command needs to find edits in the checkout. Throws if the config file is invalid. */
export function editContextOf({ store, layout }: Project, root = layout.root): EditContext {
  return { store, root, classifyFile: classifierOf(loadConfig(layout).artifacts) }
}

/** Gathers what background work needs to find edits in the checkout. An invalid config file does not stop it. */
export function tolerantEditContextOf({ store, layout }: Project, root = layout.root): EditContext {
  return { store, root, classifyFile: loadClassifierOrDefault(layout) }
}
