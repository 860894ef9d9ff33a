import { configSchema } from '../model/config/config.ts'
import type { AgentConfigInput } from '../model/config/agent.ts'
import type { ServerSettingsInput } from '../model/config/server.ts'
import { PinloopError } from '../model/error.ts'
import { MOUNT_PATH } from '../model/routes.ts'
import { DEFAULT_PROJECT } from '../model/enums.ts'
import { validate } from '../model/validate.ts'
import type { CustomStore } from '../project/store/custom-store.ts'
import type { Authorize } from './access/authenticator.ts'
import { OWNER } from './access/caller.ts'
import { createApi } from './http/api.ts'
import { pageAt } from './http/pages/page-routes.ts'
import { createToken, type IssuedToken, type TokenRequest } from './operations/tokens.ts'
import { loadConfig } from '../project/config-file.ts'
import { findLayout } from '../project/system/layout.ts'
import { lazy } from '../project/system/lazy.ts'
import { createBackgroundJobs } from './team/background-jobs.ts'
import { openProjectRegistry, type ProjectRegistry } from './projects/project-registry.ts'
import { triageSender } from './team/triage.ts'

/** Options of `createHandler`. Every key of `server` in the config file is also an option, and overrides the file. */
export type HandlerOptions = ServerSettingsInput & {
  /** A `postgres://` address, or `:memory:`. By default `DATABASE_URL`, or else SQLite in `.pinloop/`. */
  database?: string | undefined
  /** The folder in which to look for the config file and `.pinloop/`. By default the working directory. */
  directory?: string
  /** The URL path at which the handler is mounted. By default `/__pinloop`. */
  basePath?: string
  authorize?: Authorize
  /** Returns the client's IP address for a request. Needed if no trusted proxy supplies the address. */
  clientAddress?: (request: Request) => string | undefined
  /** Returns a custom store for a project, in place of the built-in database. */
  store?: (project: string) => CustomStore | Promise<CustomStore>
  /** The coding agent that triages new reports. By default the config file's `agent`. */
  agent?: AgentConfigInput
  /** If false, clustering, triage and deliveries run only when you call `work()`. */
  background?: boolean
  log?: (line: string) => void
}

type ProjectTokenRequest = TokenRequest & { project?: string }

export type Handler = ((request: Request) => Promise<Response>) & {
  /** Runs the background jobs that are due. Use it on serverless hosts, which run nothing between requests. */
  work: () => Promise<void>
  createToken: (terms: ProjectTokenRequest) => Promise<IssuedToken>
  close: () => Promise<void>
}

/**
 * Creates a handler that serves Pinloop's API, inbox and widget in any framework that uses `Request` and `Response`.
 * The database is not opened until it is first needed.
 */
export function createHandler(options: HandlerOptions = {}): Handler {
  const {
    database = process.env.DATABASE_URL,
    directory = process.cwd(),
    basePath = MOUNT_PATH,
    authorize,
    clientAddress,
    store,
    agent,
    background = true,
    log = console.error,
    ...server
  } = options
  if (!/^(\/[\w.~-]+)*\/?$/.test(basePath))
    throw new PinloopError('invalid', '"basePath" must be a path such as /api/feedback.')
  const mount = basePath.replace(/\/$/, '')
  const layout = findLayout(directory, { search: true })
  const fileConfig = loadConfig(layout)
  const config = validate(configSchema, {
    agent: agent ?? fileConfig.agent,
    server: { ...fileConfig.server, ...server },
  })
  const { url } = config.server
  const settings = { ...config.server, url: url && `${new URL(url).origin}${mount}` }
  const closer = new AbortController()
  const closing = closer.signal

  const started = lazy(async () => {
    const projects = await openProjectRegistry({ layout, settings, database, store })
    const triage = triageSender(config, layout.root)
    const jobs = createBackgroundJobs({ registry: projects, triage, log, closing })
    return { registry: projects, jobs, running: background ? jobs.run() : undefined }
  })
  const registry = async (): Promise<ProjectRegistry> => (await started.get()).registry
  const api = createApi({ kind: 'handler', registry, authorize, log, closing, mount })

  async function handle(request: Request): Promise<Response> {
    const { pathname, protocol } = new URL(request.url)
    // Some frameworks strip the trailing slash, so the bare mount path is treated as `/`.
    const path = `${pathname}/`.startsWith(`${mount}/`) ? pathname.slice(mount.length) || '/' : ''
    if (path.startsWith('/api/'))
      return api(request, { peer: clientAddress?.(request), encrypted: protocol === 'https:' })
    const page = await pageAt(path, { app: null, project: 'Pinloop', mount })
    return page
      ? new Response(page.body, page)
      : new Response(`Pinloop is at ${mount}/. To move it, set "basePath".`, { status: 404 })
  }

  return Object.assign(handle, {
    work: async () => (await started.get()).jobs.once(),
    createToken: async ({ project = DEFAULT_PROJECT, ...terms }: ProjectTokenRequest) =>
      createToken.invoke({ project: await (await registry()).open(project), caller: OWNER }, terms),
    async close() {
      closer.abort()
      const open = await started.peek()
      await open?.running
      await open?.registry.close()
    },
  })
}
