import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { plainText } from '../../model/files/text-file.ts'
import { placeKey, placesIn, type Place } from '../../model/runs/item.ts'
import type { Store } from '../../project/store/store.ts'
import { readContents } from '../../project/git/objects.ts'

/**
 * Returns a file's text as it was when a note was written. Returns undefined if no snapshot was recorded, and null if
 * the note comes from a build whose commit is missing from this clone.
 */
export type SnapshotReader = (place: Place) => string | null | undefined

export async function loadSnapshotReader(
  store: Store,
  root: string,
  annotation: Annotation,
): Promise<SnapshotReader> {
  const { id, build } = annotation
  if (!build) {
    const recorded = await store.getSourceSnapshots(id)
    const byPath = new Map([...recorded].map(([key, text]) => [key.replace(/^\w+:\w+:/, ''), text]))
    return (place) => recorded.get(placeKey(place)) ?? byPath.get(place.path)
  }
  const paths = [...new Set(placesIn(annotation).map(({ path }) => path))].filter(
    (it) => !it.includes('\0'),
  )
  // Reading fails if the build's commit has not been fetched, or if the project has no git repository.
  const contents = await readContents(root, build.commit, paths).catch(debugError)
  return ({ path }) => {
    const content = contents?.get(path)
    return content ? plainText(content) : null
  }
}
