import type { IncomingMessage, ServerResponse } from 'node:http'
import colors from 'picocolors'
import { normalizePath, type Plugin, type ViteDevServer } from 'vite'
import { messageOf } from '../model/error.ts'
import { hotkeyLabel, type OverlaySettings, type ProjectRoots } from '../model/overlay-options.ts'
import { API_PATH, OVERLAY_PATH, PAIR_PATH } from '../model/routes.ts'
import { findLayout, toProjectPath, type Layout } from '../server/project/layout.ts'
import { loadTokens } from '../server/project/tokens.ts'
import type { Listener } from '../runner/api-listener.ts'
import { serveOverlayFile } from './overlay-files.ts'
import { servePairingPage } from './pairing-page.ts'

function printPairingLink(server: ViteDevServer, token: string, hotkey?: string): void {
  const printUrls = server.printUrls.bind(server)
  server.printUrls = () => {
    printUrls()
    const { network = [], local = [] } = server.resolvedUrls ?? {}
    const address = network[0] ?? local[0]
    if (!address) return
    const link = colors.dim(
      `Pair another device: ${new URL(`${PAIR_PATH}#${token}`, address).href}`,
    )
    server.config.logger.info(
      `  ${colors.green('➜')}  ${colors.bold('Pinloop')}: press ${hotkeyLabel(hotkey)} in the page. ${link}`,
    )
  }
}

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
  let api: Promise<Listener> | undefined
  const serveApi = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    // Loaded with the first request, so that it does not slow the server's start.
    api ??= import('../runner/api-listener.ts').then((it) => it.createApiListener(layout, closing))
    return (await api)(request, response)
  }
  server.middlewares.use((request, response, next) => {
    const [path = ''] = (request.url ?? '').split('?')
    if (path.startsWith(`${API_PATH}/`)) serveApi(request, response).catch(next)
    else if (path.startsWith(`${OVERLAY_PATH}/`))
      serveOverlayFile(path.slice(OVERLAY_PATH.length + 1), { ...settings, roots }, response).catch(
        next,
      )
    else if (path === PAIR_PATH) servePairingPage(server.config.base, response)
    else next()
  })
}

/** Mounts the API and the overlay's files in the dev server, and adds the loader to its pages. */
export function mountPlugin(settings: OverlaySettings): Plugin {
  // When Vite restarts, the new server is configured before the old one closes.
  const closers = new WeakMap<object, AbortController>()
  return {
    name: 'pinloop:mount',
    configureServer: {
      order: 'pre',
      handler(server) {
        const layout = findLayout(server.config.root)
        const closing = new AbortController()
        closers.set(server.environments.client, closing)
        mount(server, layout, settings, closing.signal)
        try {
          printPairingLink(server, loadTokens(layout.stateDir).paired, settings.hotkey)
        } catch (error) {
          server.config.logger.warn(
            `Pinloop cannot keep notes in ${layout.stateDir}: ${messageOf(error)}`,
          )
        }
      },
    },
    closeBundle() {
      closers.get(this.environment)?.abort()
    },
    transformIndexHtml: {
      order: 'post',
      handler: () => [
        // First in the page, so that its listeners come before the app's.
        {
          tag: 'script',
          attrs: { type: 'module', src: `${OVERLAY_PATH}/loader.js` },
          injectTo: 'head-prepend',
        },
      ],
    },
  }
}
