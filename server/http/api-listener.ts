import { unwatchFile, watchFile } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { serverSchema } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import { createApi } from './api.ts'
import { gitDirOf, type Layout } from '../../project/system/layout.ts'
import { openProject, type Project } from '../../project/project.ts'
import { loadTokens } from '../../project/state/local-tokens.ts'
import { lazy } from '../../project/system/lazy.ts'
import { openRemoteSync } from '../remote/open-sync.ts'
import { openProjectRegistry, type ProjectRegistry } from '../projects/project-registry.ts'
import { recordBaselines, recover } from '../../runner/recovery/recover.ts'
import { notifyPages } from './notify-pages.ts'

/** How often to check for a branch switch. Each branch needs its baselines recorded before its first commit. */
const BRANCH_POLL_MS = 2000

export type RequestListener = (request: IncomingMessage, response: ServerResponse) => Promise<void>

async function watchBranchSwitches(project: Project, closing: AbortSignal): Promise<void> {
  const { root, hasGit } = project.layout
  if (!hasGit) return
  const head = join(gitDirOf(root), 'HEAD')
  const record = (): void => project.waitUntil(recordBaselines(project))
  watchFile(head, { interval: BRANCH_POLL_MS, persistent: false }, record)
  closing.addEventListener('abort', () => unwatchFile(head, record))
  await recordBaselines(project)
}

export type ApiListenerOptions = {
  layout: Layout
  closing: AbortSignal
  log: (line: string) => void
  /** Notifies every open page that an agent has sent something, so that the page fetches it. */
  notify?: () => void
  /** The projects that `pinloop serve` hosts. A dev server leaves this out and serves only its own checkout. */
  registry?: ProjectRegistry
}

/** Returns a getter for the checkout's project, which opens on first use and closes when `closing` aborts. */
export function serveCheckout(options: ApiListenerOptions): () => Promise<Project> {
  const { layout, closing, log, notify } = options
  const checkout = lazy(async () => {
    const project = await openProject(layout)
    await watchBranchSwitches(project, closing)
    if (notify) await notifyPages(project, notify, closing)
    const remote = await openRemoteSync(project, log)
    if (remote) project.waitUntil(remote.follow(closing))
    return project
  })
  const close = async (): Promise<void> => (await checkout.peek())?.close()
  closing.addEventListener('abort', () => void close().catch(debugError))
  return async () => {
    const project = await checkout.get()
    await recover(project)
    return project
  }
}

/** Creates a request listener for Node's HTTP server that serves Pinloop's API. */
export function createApiListener(options: ApiListenerOptions): RequestListener {
  const { layout, closing, log } = options
  const settings = serverSchema.parse({})
  const registry =
    options.registry ?? openProjectRegistry({ layout, settings, checkout: serveCheckout(options) })
  const api = createApi({
    kind: options.registry ? 'serve' : 'development',
    registry: async () => registry,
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
