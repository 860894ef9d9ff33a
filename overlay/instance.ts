import type { Options } from './options.ts'
import type { Pinloop } from './public-api.ts'

/** The global key by which the plugin, `init` and the React components, all separate bundles, share one overlay. */
export const INSTANCE = Symbol.for('pinloop.instance')

export type Instance = {
  handle: Pinloop
  /**
   * Sets one caller's options, or removes them if `options` is omitted. Later callers override earlier ones. The
   * overlay is destroyed when the last caller's options are removed.
   */
  configure(caller: unknown, options?: Options): void
}

export type GlobalWithInstance = { [INSTANCE]?: Instance }
