import type { Options } from './options.ts'
import type { Pinloop } from './public-api.ts'

/** The global key by which the plugin, `init` and the React components, all separate bundles, share one overlay. */
export const INSTANCE = Symbol.for('pinloop.instance')

export type Instance = {
  handle: Pinloop
  /** Sets or removes one caller's overlay options. Later callers override earlier; with none left, the overlay ends. */
  configure(caller: unknown, options?: Options): void
}

export type GlobalWithInstance = { [INSTANCE]?: Instance }
