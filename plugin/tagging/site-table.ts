import { hash } from '../../model/hash.ts'
import { TABLES_KEY, type SitePosition, type SiteTable } from '../../model/tags.ts'
import type { Site } from './site.ts'

/** Two hashes, since one would collide somewhere among 100,000 files. */
export function fileIdOf(filePath: string): string {
  const first = hash(filePath)
  return first.toString(36) + (hash(filePath, 0, filePath.length, first) >>> 12).toString(36)
}

/** Gives the line and column of each offset. Offsets must come in rising order. */
function positionsIn(code: string): (offset: number) => [line: number, column: number] {
  const breaks = /\r\n?|\n/g
  let next = breaks.exec(code)
  let line = 1
  // Editors do not count a byte-order mark.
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

/** A site's id comes from its component and its opening tag, so it lasts while lines move. */
export function nameSites(code: string, sites: Site[]): NamedSite[] {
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

/** Goes at the end of a module, where it disturbs no directive, pragma or line number. */
export function registration(table: SiteTable): string {
  const tables = `(globalThis[Symbol.for("${TABLES_KEY}")] ??= {})`
  return `\n;${tables}["${fileIdOf(table[0])}"] = ${JSON.stringify(table)};\n`
}
