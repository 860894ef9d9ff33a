import colors from 'picocolors'
import { normalizePath, type Plugin, type ViteDevServer } from 'vite'
import { messageOf } from '../model/error.ts'
import { hotkeyLabel, type OverlaySettings, type ProjectRoots } from '../model/overlay-options.ts'
import { OVERLAY_PATH, PAIR_PATH, SHELL_PATH } from '../model/routes.ts'
import { createMount } from '../runner/mount.ts'
import { ownMark } from '../runner/processes.ts'
import { writeDevServerCard } from '../server/project/dev-server-card.ts'
import { findLayout, toProjectPath, type Layout } from '../server/project/layout.ts'
import { loadTokens } from '../server/project/tokens.ts'

function announce(server: ViteDevServer, layout: Layout, token: string, hotkey?: string): void {
  const printUrls = server.printUrls.bind(server)
  server.printUrls = () => {
    printUrls()
    const { network = [], local = [] } = server.resolvedUrls ?? {}
    const [near, far] = [local[0] ?? network[0], network[0] ?? local[0]]
    if (!near || !far) return
    if (!process.env.PINLOOP_PREVIEW)
      writeDevServerCard(layout, { url: new URL(near).origin, mark: ownMark() })
    const shell = colors.cyan(new URL(SHELL_PATH, near).href)
    const pairing = colors.dim(
      `Pair another device: ${new URL(`${PAIR_PATH}#${token}`, far).href} (a QR code: pinloop phone)`,
    )
    server.config.logger.info(
      `  ${colors.green('➜')}  ${colors.bold('Pinloop')}: ${shell} or ${hotkeyLabel(hotkey)} in the page\n     ${pairing}`,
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
  const { base } = server.config
  const overlay = { ...settings, development: true, roots, base, run: process.env.PINLOOP_RUN }
  // It carries nothing. A page then asks over HTTP, as far as it may.
  const wake = (): void => server.ws.send('pinloop', {})
  const log = (line: string): void => server.config.logger.info(`Pinloop: ${line}`)
  server.middlewares.use(createMount({ layout, overlay, app: base, closing, wake, log }))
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
          announce(server, layout, loadTokens(layout.stateDir).paired, settings.hotkey)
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
