import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Annotation } from '../../model/annotation.ts'
import { mapPositions, type PositionMap } from '../../model/files/line-map.ts'
import { plainText } from '../../model/files/text-file.ts'
import { filesOf, keyOf, placeOf, placesIn, type Place } from '../../model/item.ts'
import type { Source } from '../../model/source.ts'
import { readContent } from '../../server/project/text-files.ts'
import type { Store } from '../../server/store/store.ts'
import { followRenames } from '../git/renames.ts'
import { createOriginFinder } from '../origins/with-origins.ts'
import { readWrittenFiles } from '../origins/written-files.ts'

export type Located = {
  /** The annotation with its paths and positions updated to the current files, and with origins added. */
  annotation: Annotation
  /** The annotation's files if none of them exists any more, otherwise empty. */
  gone: string[]
}

type Now = Place & { exact: boolean }

/** Supplies a file's earlier text if no source snapshot of it was stored with the annotation. */
type Fallback = (path: string) => Promise<string | undefined>

function remembering<Value>(): (key: string, compute: () => Value) => Value {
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
  fallback?: Fallback,
): (annotation: Annotation) => Promise<Located> {
  const paths = remembering<Promise<string | undefined>>()
  const maps = remembering<PositionMap | null>()
  const findOrigins = createOriginFinder(store, root)

  async function follow(place: Place, seen: string | undefined): Promise<Now | undefined> {
    const then = seen ?? (await fallback?.(place.path))
    // The cache key includes the old text: two notes on one path may be about different files, both since renamed.
    const path = await paths(`${place.path}\0${then}`, async () =>
      existsSync(join(root, place.path)) ? place.path : followRenames(root, place.path, then),
    )
    if (!path) return undefined
    if (!place.line || then === undefined) return { ...place, path, exact: true }
    const map = maps(`${path}\0${then}`, () => {
      const now = readContent(root, path)
      return now && plainText(now) !== then ? mapPositions(then, plainText(now)) : null
    })
    return { ...place, path, exact: true, ...map?.({ line: place.line, column: place.column }) }
  }

  return async (annotation) => {
    const { build } = annotation
    const written = await readWrittenFiles(store, root, annotation)
    const places = new Map<string, Now>()
    const found = new Set<string>()
    for (const place of placesIn(annotation)) {
      if (place.path.includes('\0')) continue
      const seen = written(place) ?? undefined
      const now = await follow(place, seen)
      if (!now) continue
      const isSure = !build || (seen !== undefined && !build.dirty)
      places.set(keyOf(place), { ...now, exact: now.exact && isSure })
      found.add(place.path)
    }
    const move = (source: Source): Source => {
      const now = places.get(keyOf(placeOf(source)))
      if (!now) return source
      const exact = source.exact && now.exact
      return {
        ...source,
        filePath: now.path,
        lineNumber: now.line,
        columnNumber: now.column,
        exact,
      }
    }
    const { file, targets } = await findOrigins(annotation)
    const fileNow = file && places.get(keyOf({ ...file, column: null }))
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
