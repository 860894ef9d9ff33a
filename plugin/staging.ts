import { normalizePath, type Plugin } from 'vite'
import type { OverlaySettings } from '../model/overlay-options.ts'
import { INIT_FILE } from './package-files.ts'

export const START_MODULE = 'virtual:pinloop/start'

/** Bundles the overlay into a build. With no server behind it, it keeps notes in the browser. */
export function stagingPlugin(settings: OverlaySettings): Plugin {
  return {
    name: 'pinloop:staging',
    enforce: 'pre',
    resolveId: (source) => (source === START_MODULE ? `\0${START_MODULE}` : null),
    load(id) {
      if (id !== `\0${START_MODULE}`) return null
      return `import { init } from ${JSON.stringify(normalizePath(INIT_FILE))}\ninit(${JSON.stringify({ ...settings, enabled: true })})`
    },
    transformIndexHtml: {
      order: 'pre',
      handler: () => [
        {
          tag: 'script',
          attrs: { type: 'module' },
          children: `import "${START_MODULE}"`,
          injectTo: 'head-prepend',
        },
      ],
    },
  }
}
