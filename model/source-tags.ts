/** The format of source tags: ids that the plugin adds to JSX, by which the overlay finds an element's position. */

/**
 * The JSX attribute that carries a source tag through the compilers. Its value is `<file id>.<site id>`, where a site
 * is one JSX element. If the compiler supplies positions, as MDX does, the site id is `<line>:<column>`.
 */
export const TAG_ATTRIBUTE = '__pinloop'

/** The key of the page's global, `globalThis[Symbol.for(TABLES_KEY)]`, that maps file ids to their JSX positions. */
export const TABLES_KEY = 'pinloop.tables'

export type SitePosition = [line: number, column: number, componentName: string | null]

/**
 * Maps the ids of a file's JSX elements to their positions. A rendered element carries an id and not a position, so one
 * that React keeps across a hot update still resolves to the current line of its JSX.
 */
export type SiteTable = [filePath: string, sites: Record<string, SitePosition>, exact?: false]

/** Limits how many enclosing components' positions are kept for an element. A recursive tree can have any number. */
export const MAX_FRAMES = 100
