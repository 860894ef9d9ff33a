import { unwatchFile, watchFile } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { serverSchema } from '../model/config/server.ts'
import { debugError } from '../model/debug.ts'
import { createApi } from '../server/http/api.ts'
import { gitDirOf, type Layout } from '../server/project/layout.ts'
import { openProject, type Project } from '../server/project/project.ts'
import { loadTokens } from '../server/project/tokens.ts'
import { remoteOf } from '../server/remote/remote.ts'
import { openHost, type Host } from '../server/team/host.ts'
import { recordBaselines, recover } from './attend.ts'
import { allOperations, hostedOperations } from './operations/index.ts'
import { wakePages } from './wake-pages.ts'

/** How often to check for a branch switch. Each branch needs its baselines recorded before its first commit. */
const BASELINES_MS = 2000

export type Listener = (request: IncomingMessage, response: ServerResponse) => Promise<void>

async function followBranches(project: Project, closing: AbortSignal): Promise<void> {
  const { root, hasGit } = project.layout
  if (!hasGit) return
  const head = join(gitDirOf(root), 'HEAD')
  const record = (): void => project.waitUntil(recordBaselines(project))
  watchFile(head, { interval: BASELINES_MS, persistent: false }, record)
  closing.addEventListener('abort', () => unwatchFile(head, record))
  await recordBaselines(project)
}

export type ApiListenerOptions = {
  layout: Layout
  closing: AbortSignal
  log: (line: string) => void
  /** Notifies every open page that an agent has sent something, so that the page fetches it. */
  wake?: () => void
  /** The projects that `pinloop serve` hosts. A dev server leaves this out and serves only its own checkout. */
  host?: Host
}

/** Returns a getter for the checkout's project, which opens on first use and closes when `closing` aborts. */
export function serveCheckout({
  layout,
  closing,
  log,
  wake,
}: ApiListenerOptions): () => Promise<Project> {
  let opening: Promise<Project> | undefined
  const open = async (): Promise<Project> => {
    try {
      const project = await openProject(layout)
      await followBranches(project, closing)
      if (wake) await wakePages(project, wake, closing)
      const remote = await remoteOf(project, log)
      if (remote) project.waitUntil(remote.follow(closing))
      return project
    } catch (error) {
      // Do not cache a failed open: the user may fix the cause before the next request.
      opening = undefined
      throw error
    }
  }
  closing.addEventListener('abort', () => {
    opening?.then((project) => project.close()).catch(debugError)
  })
  return async () => {
    const project = await (opening ??= open())
    await recover(project)
    return project
  }
}

/** Creates a request listener for Node's HTTP server that serves Pinloop's API. */
export function createApiListener(options: ApiListenerOptions): Listener {
  const { layout, closing, log } = options
  const host =
    options.host ??
    openHost({ layout, settings: serverSchema.parse({}), checkout: serveCheckout(options) })
  const api = createApi({
    operations: { checkout: allOperations, hosted: hostedOperations },
    kind: options.host ? 'serve' : 'development',
    host: async () => host,
    tokens: () => loadTokens(layout.stateDir),
    closing,
    log,
  })
  return getRequestListener(
    (request, { incoming: { socket } }) =>
      api(request, { peer: socket.remoteAddress, encrypted: 'encrypted' in socket }),
    { overrideGlobalObjects: false },
  )
}
