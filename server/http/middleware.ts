import type { IncomingMessage, ServerResponse } from 'node:http'
import { basename } from 'node:path'
import { API_PATH, MOUNT_PATH, SHELL_PATH } from '../../model/routes.ts'
import { pageAt } from './pages/page-routes.ts'
import { repositoryOf } from '../../project/system/layout.ts'
import type { ApiListenerOptions, RequestListener } from './api-listener.ts'

type MiddlewareOptions = ApiListenerOptions & {
  /** The options passed to the script that loads the overlay. */
  overlay: object
  /** The URL path of the user's app on this server, or null if the server has no app. */
  app: string | null
}

type Middleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void

/** Creates the middleware for everything under `/__pinloop`, for a dev server or for `pinloop serve`. */
export function createMiddleware({ overlay, app, ...options }: MiddlewareOptions): Middleware {
  const site = { app, overlay, mount: MOUNT_PATH, project: basename(repositoryOf(options.layout)) }
  let api: Promise<RequestListener> | undefined
  const serveApi = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    // The API is imported on the first request, so that it does not slow the server's start.
    api ??= import('./api-listener.ts').then((it) => it.createApiListener(options))
    return (await api)(request, response)
  }
  return (request, response, next) => {
    const [path = ''] = (request.url ?? '').split('?')
    if (path === MOUNT_PATH) return void response.writeHead(302, { location: SHELL_PATH }).end()
    if (path.startsWith(`${API_PATH}/`)) return void serveApi(request, response).catch(next)
    const page = path.startsWith(SHELL_PATH) && pageAt(path.slice(MOUNT_PATH.length), site)
    if (!page) return next()
    Promise.resolve(page).then(
      ({ status, headers, body }) => response.writeHead(status, headers).end(body),
      next,
    )
  }
}
