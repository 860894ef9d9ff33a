import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { mapPositions, type PositionMap } from '../../model/files/line-map.ts'
import { plainText } from '../../model/files/text-file.ts'
import { filesOf, placeKey, placeOf, placesIn, type Place } from '../../model/runs/item.ts'
import type { Source } from '../../model/source.ts'
import { readContent } from '../../project/system/text-files.ts'
import type { Store } from '../../project/store/store.ts'
import { followRenames } from '../../project/git/renames.ts'
import { createOriginFinder } from '../origins/origin-finder.ts'
import { loadSnapshotReader } from '../origins/snapshot-reader.ts'

export type LocatedAnnotation = {
  /** The annotation with its paths and positions updated to the current files, and with origins added. */
  annotation: Annotation
  /** The paths of the files that an annotation refers to, if all of them are gone. Otherwise empty. */
  gone: string[]
}

type CurrentPlace = Place & { exact: boolean }

/** Supplies a file's earlier text if no source snapshot of it was stored with the annotation. */
type ReadOldText = (path: string) => Promise<string | undefined>

function createCache<Value>(): (key: string, compute: () => Value) => Value {
  const known = new Map<string, Value>()
  return (key, compute) => {
    if (!known.has(key)) known.set(key, compute())
    return known.get(key) as Value
  }
}

/**
 * Returns a function that maps annotations to the current files under `root`. It caches results, so create a new one
 * after those files change.
 */
export function createLocator(
  store: Store,
  root: string,
  fallback?: ReadOldText,
): (annotation: Annotation) => Promise<LocatedAnnotation> {
  const paths = createCache<Promise<string | undefined>>()
  const maps = createCache<PositionMap | null>()
  const findOrigins = createOriginFinder(store, root)

  async function follow(place: Place, snapshotText?: string): Promise<CurrentPlace | undefined> {
    const oldText = snapshotText ?? (await fallback?.(place.path))
    // The cache key includes the old text: two notes on one path may be about different files, both since renamed.
    const path = await paths(`${place.path}\0${oldText}`, async () =>
      existsSync(join(root, place.path)) ? place.path : followRenames(root, place.path, oldText),
    )
    if (!path) return undefined
    if (!place.line || oldText === undefined) return { ...place, path, exact: true }
    const map = maps(`${path}\0${oldText}`, () => {
      const now = readContent(root, path)
      return now && plainText(now) !== oldText ? mapPositions(oldText, plainText(now)) : null
    })
    return { ...place, path, exact: true, ...map?.({ line: place.line, column: place.column }) }
  }

  return async (annotation) => {
    const { build } = annotation
    const written = await loadSnapshotReader(store, root, annotation)
    const places = new Map<string, CurrentPlace>()
    const found = new Set<string>()
    for (const place of placesIn(annotation)) {
      if (place.path.includes('\0')) continue
      const snapshotText = written(place) ?? undefined
      const now = await follow(place, snapshotText)
      if (!now) continue
      const isSure = !build || (snapshotText !== undefined && !build.dirty)
      places.set(placeKey(place), { ...now, exact: now.exact && isSure })
      found.add(place.path)
    }
    const move = (source: Source): Source => {
      const now = places.get(placeKey(placeOf(source)))
      if (!now) return source
      const position = { filePath: now.path, lineNumber: now.line, columnNumber: now.column }
      return { ...source, ...position, exact: source.exact && now.exact }
    }
    const { file, targets } = await findOrigins(annotation)
    const fileNow = file && places.get(placeKey({ ...file, column: null }))
    const own = filesOf(annotation)
    return {
      annotation: {
        ...annotation,
        file: fileNow ? { ...file, path: fileNow.path, line: fileNow.line } : file,
        targets: targets.map((target) => ({
          ...target,
          source: target.source && move(target.source),
          sourceStack: target.sourceStack.map(move),
        })),
      },
      gone: own.some((path) => found.has(path)) ? [] : own,
    }
  }
}
