import { classifierOf } from '../../model/artifact-globs.ts'
import { loadConfig, tolerantClassifier } from '../../server/project/config-file.ts'
import type { Project } from '../../server/project/project.ts'
import type { Books } from './ledger.ts'

/** For work that a person asked for, where a mistake in the config is theirs to hear of. */
export function booksOf({ store, layout }: Project, root = layout.root): Books {
  return { store, root, classifyFile: classifierOf(loadConfig(layout).artifacts) }
}

/** For work done on the side, which such a mistake must not stop. */
export function tolerantBooksOf({ store, layout }: Project, root = layout.root): Books {
  return { store, root, classifyFile: tolerantClassifier(layout) }
}
