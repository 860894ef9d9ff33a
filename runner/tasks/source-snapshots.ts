import { isAbsolute } from 'node:path'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { plainText } from '../../model/files/text-file.ts'
import { placeKey, placesIn, renderedPlacesIn } from '../../model/runs/item.ts'
import type { Source } from '../../model/source.ts'
import { toProjectPath, type Layout } from '../../project/system/layout.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { SourceSnapshots } from '../../project/store/source-snapshots.ts'

const MAX_PLACES = 200

/** Reads the current text of the files that a note refers to, so that its positions can be tracked through edits. */
export function snapshotSources(
  root: string,
  note: Pick<Annotation, 'file' | 'targets'>,
): SourceSnapshots {
  const snapshots: SourceSnapshots = new Map()
  const named = placesIn(note)
  // For JSX that rendered a note's targets but that the note does not name, one position per file gets the file's text.
  const further = new Map(renderedPlacesIn(note).map((it) => [it.path, it]))
  for (const { path } of named) further.delete(path)
  for (const place of [...named, ...further.values()].slice(0, MAX_PLACES)) {
    const content = readContent(root, place.path)
    if (content) snapshots.set(placeKey(place), plainText(content))
  }
  return snapshots
}

/** Makes a source's absolute path relative to the project's root. React Native's bundler reports absolute paths. */
export function relativizeSource(layout: Layout): (source: Source) => Source {
  return (source) => {
    const path = isAbsolute(source.filePath) ? toProjectPath(layout, source.filePath) : '..'
    const isInside = path && !path.startsWith('..') && !isAbsolute(path)
    return isInside ? { ...source, filePath: path } : source
  }
}

export function withRelativePaths<Note extends Pick<Annotation, 'targets' | 'recent'>>(
  layout: Layout,
  note: Note,
): Note {
  const relativize = relativizeSource(layout)
  return {
    ...note,
    targets: note.targets.map((it) => ({
      ...it,
      source: it.source && relativize(it.source),
      sourceStack: it.sourceStack.map(relativize),
    })),
    recent: note.recent?.map((it) => ({ ...it, stack: it.stack?.map(relativize) })),
  }
}
