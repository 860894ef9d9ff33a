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
  // Tell pages only that something changed. They then fetch the data over HTTP, where their permissions are checked.
  const notify = (): void => server.ws.send('pinloop', {})
  const log = (line: string): void => server.config.logger.info(`Pinloop: ${line}`)
  server.middlewares.use(createMiddleware({ layout, overlay, app: base, closing, notify, log }))
}

/** Serves Pinloop's API and overlay from the dev server, and adds the script that loads the overlay to its pages. */
export function mountPlugin(settings: OverlaySettings): Plugin {
  // Each dev server has its own abort controller: on a restart, Vite configures the new one before closing the old.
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
        // The overlay's loading script goes first in the page, so that its event listeners run before the app's.
        {
          tag: 'script',
          attrs: { type: 'module', src: `${OVERLAY_PATH}/loader.js` },
          injectTo: 'head-prepend',
        },
      ],
    },
  }
}
