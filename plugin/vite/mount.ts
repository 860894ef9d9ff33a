import { normalizePath, type Plugin, type ViteDevServer } from 'vite'
import { messageOf } from '../../model/error.ts'
import type { OverlaySettings, ProjectRoots } from '../../model/overlay-options.ts'
import { OVERLAY_PATH } from '../../model/routes.ts'
import { createMiddleware } from '../../server/http/middleware.ts'
import { findLayout, toProjectPath, type Layout } from '../../project/system/layout.ts'
import { loadTokens } from '../../project/state/local-tokens.ts'
import { announceUrls } from './announce-urls.ts'

function mount(
  server: ViteDevServer,
  layout: Layout,
  settings: OverlaySettings,
  closing: AbortSignal,
): void {
  const roots: ProjectRoots = {
    root: normalizePath(layout.root),
    viteRoot: toProjectPath(layout, layout.start),
  }
  const { base } = server.config
  const { PINLOOP_RUN: run, PINLOOP_DEBUG: debug } = process.env
  const overlay = { ...settings, development: true, roots, base, run, debug }
  // The WebSocket message has no data. Pages react by fetching over HTTP, where their permissions are checked.
  const notify = (): void => server.ws.send('pinloop', {})
  const log = (line: string): void => server.config.logger.info(`Pinloop: ${line}`)
  server.middlewares.use(createMiddleware({ layout, overlay, app: base, closing, notify, log }))
}

/** Mounts the API and the overlay's files in the dev server, and adds the loader to its pages. */
export function mountPlugin(settings: OverlaySettings): Plugin {
  // One controller per server, because when Vite restarts, the new server is configured before the old one closes.
  const closers = new WeakMap<object, AbortController>()
  return {
    name: 'pinloop:mount',
    configureServer: {
      order: 'pre',
      handler(server) {
        const layout = findLayout(server.config.root)
        const closing = new AbortController()
        closers.set(server.environments.client, closing)
        try {
          announceUrls(server, layout, loadTokens(layout.stateDir).paired, settings.hotkey)
        } catch (error) {
          const warning = `Pinloop cannot keep notes in ${layout.stateDir}: ${messageOf(error)}`
          server.config.logger.warn(warning)
        }
        mount(server, layout, settings, closing.signal)
      },
    },
    closeBundle() {
      closers.get(this.environment)?.abort()
    },
    transformIndexHtml: {
      order: 'post',
      handler: () => [
        // The loader goes first in the page, so that its event listeners run before the app's.
        {
          tag: 'script',
          attrs: { type: 'module', src: `${OVERLAY_PATH}/loader.js` },
          injectTo: 'head-prepend',
        },
      ],
    },
  }
}
