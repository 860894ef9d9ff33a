import { classifierOf } from '../../model/artifact-globs.ts'
import { loadConfig, tolerantClassifier } from '../../server/project/config-file.ts'
import type { Project } from '../../server/project/project.ts'
import type { Books } from './ledger.ts'

/** Creates the edit context for a command that the user ran. Throws if the config file is invalid. */
export function booksOf({ store, layout }: Project, root = layout.root): Books {
  return { store, root, classifyFile: classifierOf(loadConfig(layout).artifacts) }
}

/** Creates the edit context for background work, which an invalid config file must not stop. */
export function tolerantBooksOf({ store, layout }: Project, root = layout.root): Books {
  return { store, root, classifyFile: tolerantClassifier(layout) }
}
