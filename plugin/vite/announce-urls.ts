import colors from 'picocolors'
import type { ViteDevServer } from 'vite'
import { hotkeyLabel } from '../../model/overlay-options.ts'
import { PAIR_PATH, SHELL_PATH } from '../../model/routes.ts'
import { ownProcessIdentity } from '../../project/system/process-identity.ts'
import { writeDevServerAddress } from '../../project/state/dev-server-address.ts'
import type { Layout } from '../../project/system/layout.ts'

/**
 * Saves the dev server's URL in a file, where CLI commands find it. It also watches the socket and requests for the
 * URL, because a framework that embeds Vite may print none, or run its own HTTP server.
 */
function recordAddress(server: ViteDevServer, layout: Layout): (url: string) => void {
  let isRecorded = false
  const record = (url: string): void => {
    isRecorded = true
    if (process.env.PINLOOP_PREVIEW) return
    writeDevServerAddress(layout, { url: new URL(url).origin, mark: ownProcessIdentity() })
  }
  const recordSocket = (address: string, port: number, isSecure: boolean): void => {
    const plain = address.replace(/^::ffff:/, '').replace(/^(::|0\.0\.0\.0)$/, 'localhost')
    const host = plain.includes(':') ? `[${plain}]` : plain
    if (!isRecorded) record(`${isSecure ? 'https' : 'http'}://${host}:${port}`)
  }
  server.httpServer?.once('listening', () => {
    const address = server.httpServer?.address()
    if (typeof address === 'object' && address)
      recordSocket(address.address, address.port, Boolean(server.config.server.https))
  })
  server.middlewares.use(({ socket }, _, next) => {
    const { localAddress, localPort } = socket
    if (localAddress && localPort) recordSocket(localAddress, localPort, 'encrypted' in socket)
    next()
  })
  return record
}

export function announceUrls(
  server: ViteDevServer,
  layout: Layout,
  token: string,
  hotkey?: string,
): void {
  const record = recordAddress(server, layout)
  const printUrls = server.printUrls.bind(server)
  server.printUrls = () => {
    printUrls()
    const { network = [], local = [] } = server.resolvedUrls ?? {}
    const [localUrl, networkUrl] = [local[0] ?? network[0], network[0] ?? local[0]]
    if (!localUrl || !networkUrl) return
    record(localUrl)
    const shell = colors.cyan(new URL(SHELL_PATH, localUrl).href)
    const pairing = colors.dim(
      `Pair another device: ${new URL(`${PAIR_PATH}#${token}`, networkUrl).href} (a QR code: pinloop phone)`,
    )
    server.config.logger.info(
      `  ${colors.green('➜')}  ${colors.bold('Pinloop')}: ${shell} or ${hotkeyLabel(hotkey)} in the page\n     ${pairing}`,
    )
  }
}
