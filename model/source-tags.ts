/** The format of the source tags that the plugin adds to JSX, and that the overlay reads in the page. */

/**
 * The JSX attribute that carries a source tag through the compilers. Its value is `<file id>.<site id>`, where a site
 * is one JSX element. If the compiler supplies positions, as MDX does, the site id is `<line>:<column>`.
 */
export const TAG_ATTRIBUTE = '__pinloop'

/** `globalThis[Symbol.for(TABLES_KEY)]` maps each file's id to its newest `SiteTable`. */
export const TABLES_KEY = 'pinloop.tables'

export type SitePosition = [line: number, column: number, componentName: string | null]

/**
 * Maps the ids of a file's JSX elements to their positions. Tags contain ids and not positions, so an element that
 * React keeps across a hot update still resolves to the current line of its JSX.
 */
export type SiteTable = [filePath: string, sites: Record<string, SitePosition>, exact?: false]

/** Limits the length of a source stack, which in a recursive component tree grows with the tree's depth. */
export const MAX_FRAMES = 100
