import type { Annotation } from '../../model/annotation.ts'
import { plainText } from '../../model/files/text-file.ts'
import { keyOf, placesIn, type Place } from '../../model/item.ts'
import type { Store } from '../../server/store/store.ts'
import { readContents } from '../git/objects.ts'

/**
 * The text that a place's file had when a note was written. Undefined where none was recorded, and
 * null where the note is from a build whose commit this clone lacks.
 */
export type WrittenFiles = (place: Place) => string | null | undefined

export async function readWrittenFiles(
  store: Store,
  root: string,
  annotation: Annotation,
): Promise<WrittenFiles> {
  const { id, build } = annotation
  if (!build) {
    const recorded = await store.getSightings(id)
    const byPath = new Map([...recorded].map(([key, text]) => [key.replace(/^\w+:\w+:/, ''), text]))
    return (place) => recorded.get(keyOf(place)) ?? byPath.get(place.path)
  }
  const paths = [...new Set(placesIn(annotation).map(({ path }) => path))].filter(
    (it) => !it.includes('\0'),
  )
  // This clone may not have fetched the commit, or may have no git.
  const contents = await readContents(root, build.commit, paths).catch(() => undefined)
  return ({ path }) => {
    const content = contents?.get(path)
    return content ? plainText(content) : null
  }
}
