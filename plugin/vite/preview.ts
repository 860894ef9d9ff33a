import { statSync } from 'node:fs'
import { normalizePath, type Plugin, type ViteDevServer } from 'vite'
import { FRESH_PATH, SHELL_PATH } from '../../model/routes.ts'

const CLOCK_SLACK_MS = 50

/** Invalidates modules whose files changed since `time`. Vite's watcher lags, and proof must not see a stale page. */
function invalidateChangedSince(server: ViteDevServer, time: number): void {
  for (const { moduleGraph } of Object.values(server.environments)) {
    for (const file of moduleGraph.fileToModulesMap.keys()) {
      if (file.includes('/node_modules/') || file.includes('\0')) continue
      const changedAt = statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity
      if (changedAt >= time - CLOCK_SLACK_MS) moduleGraph.onFileChange(file)
    }
  }
}

/** The Vite plugin for a dev server that Pinloop itself started as a preview. */
export function previewPlugin(): Plugin {
  return {
    name: 'pinloop:preview',
    configResolved({ server }) {
      // The worktree's packages are links into the checkout, so Vite must be allowed to serve their assets from there.
      const checkout = process.env.PINLOOP_CHECKOUT
      if (checkout) server.fs.allow.push(normalizePath(checkout))
    },
    configureServer: {
      order: 'pre',
      handler(server) {
        let checkedAt = Date.now()
        server.middlewares.use((request, response, next) => {
          if (request.url !== FRESH_PATH) return next()
          const since = checkedAt
          checkedAt = Date.now()
          invalidateChangedSince(server, since)
          response.writeHead(204).end()
        })
      },
    },
    transformIndexHtml: () => [
      {
        tag: 'script',
        attrs: { type: 'module', src: `${SHELL_PATH}shell/in-step.js` },
        injectTo: 'head',
      },
    ],
  }
}
