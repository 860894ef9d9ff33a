import { hash } from '../../model/hash.ts'
import { TABLES_KEY, type SitePosition, type SiteTable } from '../../model/source-tags.ts'
import type { Site } from './scanner/jsx-site.ts'

/** Returns a short id for a file. It joins two hashes, since one 32-bit hash would collide among 100,000 files. */
export function fileIdOf(filePath: string): string {
  const first = hash(filePath)
  return first.toString(36) + (hash(filePath, 0, filePath.length, first) >>> 12).toString(36)
}

/** Returns a function that converts an offset to a line and column. It must be called with increasing offsets. */
function positionsIn(code: string): (offset: number) => [line: number, column: number] {
  const breaks = /\r\n?|\n/g
  let next = breaks.exec(code)
  let line = 1
  // Editors do not count a byte-order mark as a column.
  let lineStart = code.startsWith('\ufeff') ? 1 : 0
  return (offset) => {
    while (next && next.index < offset) {
      line += 1
      lineStart = breaks.lastIndex
      next = breaks.exec(code)
    }
    return [line, offset - lineStart + 1]
  }
}

export type NamedSite = { id: string; site: Site; position: SitePosition }

/** Assigns each JSX element an id from its component and opening tag, so that the id is stable when lines move. */
export function assignSiteIds(code: string, sites: Site[]): NamedSite[] {
  const positionOf = positionsIn(code)
  const twins = new Map<number, number>()
  return sites.map((site) => {
    const key = hash(code, site.start, site.tagEnd, hash(site.componentName ?? ''))
    const earlier = twins.get(key) ?? 0
    twins.set(key, earlier + 1)
    const id = earlier === 0 ? key.toString(36) : `${key.toString(36)}-${earlier}`
    return { id, site, position: [...positionOf(site.start), site.componentName] }
  })
}

/** Returns code that registers a file's JSX positions. It is appended, so it moves no directive, pragma or line. */
export function registrationCode(table: SiteTable): string {
  const tables = `(globalThis[Symbol.for("${TABLES_KEY}")] ??= {})`
  return `\n;${tables}["${fileIdOf(table[0])}"] = ${JSON.stringify(table)};\n`
}
