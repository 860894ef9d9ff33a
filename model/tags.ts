/** What the plugin writes into a module, and the overlay reads in the page. */

/**
 * The attribute that carries a tag through the compilers. Its value is `<file id>.<site id>`.
 * Where a compiler gives the position itself, as MDX does, the site id is `<line>:<column>`.
 */
export const TAG_ATTRIBUTE = '__pinloop'

/** `globalThis[Symbol.for(TABLES_KEY)]` maps each file's id to its newest `SiteTable`. */
export const TABLES_KEY = 'pinloop.tables'

export type SitePosition = [line: number, column: number, componentName: string | null]

/**
 * A tag names a JSX element and not its position, which is looked up here. So an element that React
 * keeps across a hot update still gives the line where its JSX is now.
 */
export type SiteTable = [filePath: string, sites: Record<string, SitePosition>, exact?: false]

/** A recursive tree has as many owners as it is deep. */
export const MAX_FRAMES = 100
