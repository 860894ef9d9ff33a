import { isAbsolute } from 'node:path'
import type { Annotation } from '../../model/annotation.ts'
import { plainText } from '../../model/files/text-file.ts'
import { keyOf, placesIn, renderedPlacesIn } from '../../model/item.ts'
import type { Source } from '../../model/source.ts'
import { toProjectPath, type Layout } from '../project/layout.ts'
import { readContent } from '../project/text-files.ts'
import type { Sightings } from '../store/sightings.ts'

const MAX_PLACES = 200

/** Reads the current text of the files that a note refers to, so that its positions can be tracked through edits. */
export function sightFiles(root: string, note: Pick<Annotation, 'file' | 'targets'>): Sightings {
  const sightings: Sightings = new Map()
  const named = placesIn(note)
  // Of the other places that rendered the targets, one per file is enough to get that file's text.
  const further = new Map(renderedPlacesIn(note).map((it) => [it.path, it]))
  for (const { path } of named) further.delete(path)
  for (const place of [...named, ...further.values()].slice(0, MAX_PLACES)) {
    const content = readContent(root, place.path)
    if (content) sightings.set(keyOf(place), plainText(content))
  }
  return sightings
}

/** Makes a source's absolute path relative to the project's root. React Native's bundler reports absolute paths. */
export function rootedSource(layout: Layout): (source: Source) => Source {
  return (source) => {
    const path = isAbsolute(source.filePath) ? toProjectPath(layout, source.filePath) : '..'
    return path && !path.startsWith('..') && !isAbsolute(path)
      ? { ...source, filePath: path }
      : source
  }
}

export function rooted<Note extends Pick<Annotation, 'targets' | 'recent'>>(
  layout: Layout,
  note: Note,
): Note {
  const move = rootedSource(layout)
  return {
    ...note,
    targets: note.targets.map((it) => ({
      ...it,
      source: it.source && move(it.source),
      sourceStack: it.sourceStack.map(move),
    })),
    recent: note.recent?.map((it) => ({ ...it, stack: it.stack?.map(move) })),
  }
}
