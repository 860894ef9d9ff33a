import { unwatchFile, watchFile } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import { getRequestListener } from '@hono/node-server'
import { createApi } from '../server/http/api.ts'
import { gitDirOf, type Layout } from '../server/project/layout.ts'
import { openProject, type Project } from '../server/project/project.ts'
import { loadTokens } from '../server/project/tokens.ts'
import { recordBaselines, recover } from './attend.ts'
import { allOperations } from './operations/index.ts'
import { wakePages } from './wake-pages.ts'

/** A server outlives many branches, and each needs its baselines before its first commit. */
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

/** The HTTP API for Node's server. It opens the store on first use, and closes it with `closing`. */
export function createApiListener(
  layout: Layout,
  closing: AbortSignal,
  wake?: () => void,
): Listener {
  let opening: Promise<Project> | undefined
  const open = async (): Promise<Project> => {
    try {
      const project = await openProject(layout)
      await followBranches(project, closing)
      if (wake) await wakePages(project, wake, closing)
      return project
    } catch (error) {
      // The next request tries again, since the person may have mended the cause.
      opening = undefined
      throw error
    }
  }
  closing.addEventListener('abort', () => {
    opening?.then((project) => project.close()).catch(() => undefined)
  })

  const api = createApi({
    operations: allOperations,
    tokens: () => loadTokens(layout.stateDir),
    closing,
    async project() {
      const project = await (opening ??= open())
      await recover(project)
      return project
    },
  })
  return getRequestListener(
    (request, { incoming: { socket } }) =>
      api(request, { peer: socket.remoteAddress, encrypted: 'encrypted' in socket }),
    { overrideGlobalObjects: false },
  )
}
