import type { IncomingMessage, ServerResponse } from 'node:http'
import { basename } from 'node:path'
import type { ShellSettings } from '../model/overlay-options.ts'
import { API_PATH, MOUNT_PATH, OVERLAY_PATH, PAIR_PATH, SHELL_PATH } from '../model/routes.ts'
import { serveBuiltFile } from '../server/http/pages/built-files.ts'
import { servePairingPage } from '../server/http/pages/pairing-page.ts'
import { serveShellPage } from '../server/http/pages/shell-page.ts'
import { repositoryOf, type Layout } from '../server/project/layout.ts'
import type { Listener } from './api-listener.ts'

type MountOptions = {
  layout: Layout
  /** What the overlay's loader is told. */
  overlay: object
  /** The path of the app on this server, if it has one. */
  app: string | null
  closing: AbortSignal
  /** Tells every open page to look whether an agent has something for it. */
  wake?: () => void
}

type Middleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void

/** All that Pinloop serves under its own path, in a dev server or by itself. */
export function createMount({ layout, overlay, app, closing, wake }: MountOptions): Middleware {
  const shell: ShellSettings = { app, project: basename(repositoryOf(layout)) }
  let api: Promise<Listener> | undefined
  const serveApi = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    // Loaded with the first request, so that it does not slow the server's start.
    api ??= import('./api-listener.ts').then((it) => it.createApiListener(layout, closing, wake))
    return (await api)(request, response)
  }
  return (request, response, next) => {
    const [path = ''] = (request.url ?? '').split('?')
    const name = path.split('/').slice(3).join('/')
    if (path.startsWith(`${API_PATH}/`)) serveApi(request, response).catch(next)
    else if (path.startsWith(`${OVERLAY_PATH}/`))
      serveBuiltFile('overlay', name, overlay, response).catch(next)
    else if (path.startsWith(`${SHELL_PATH}shell/`))
      serveBuiltFile('shell', name, shell, response).catch(next)
    else if (path === PAIR_PATH) servePairingPage(app ?? SHELL_PATH, response)
    else if (path === SHELL_PATH) serveShellPage(response)
    else if (path === MOUNT_PATH) response.writeHead(302, { location: SHELL_PATH }).end()
    else next()
  }
}
