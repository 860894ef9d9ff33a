import type { Annotation } from '../../model/annotation.ts'
import { plainText } from '../../model/files/text-file.ts'
import { keyOf, placesIn } from '../../model/item.ts'
import { readContent } from '../project/text-files.ts'
import type { Sightings } from '../store/sightings.ts'

const MAX_PLACES = 200

/** The files that a note names, as they are now. Its positions can then be followed as they change. */
export function sightFiles(root: string, note: Pick<Annotation, 'file' | 'targets'>): Sightings {
  const sightings: Sightings = new Map()
  for (const place of placesIn(note).slice(0, MAX_PLACES)) {
    const content = readContent(root, place.path)
    if (content) sightings.set(keyOf(place), plainText(content))
  }
  return sightings
}
