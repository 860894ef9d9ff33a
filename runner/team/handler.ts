import { configSchema } from '../../model/config.ts'
import type { AgentConfigInput } from '../../model/config/agent.ts'
import type { ServerSettingsInput } from '../../model/config/server.ts'
import { PinloopError } from '../../model/error.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import { DEFAULT_PROJECT } from '../../model/vocabulary.ts'
import { validate } from '../../model/validate.ts'
import type { Authorize } from '../../server/http/access/gate.ts'
import { createApi } from '../../server/http/api.ts'
import { pageAt } from '../../server/http/pages/site.ts'
import { OWNER } from '../../server/operations/operation.ts'
import { create, type Issued, type TokenRequest } from '../../server/operations/tokens.ts'
import { loadConfig } from '../../server/project/config-file.ts'
import { findLayout } from '../../server/project/layout.ts'
import type { Store } from '../../server/store/store.ts'
import { createBackground, type Background } from '../../server/team/background.ts'
import { openHost, type Host } from '../../server/team/host.ts'
import { hostedOperations } from '../operations/index.ts'
import { triageCourier } from './triage.ts'

/** The keys of `server` in the config file are options too, and win over it. */
export type HandlerOptions = ServerSettingsInput & {
  /** A `postgres://` address, or `:memory:`. By default `DATABASE_URL`, or else SQLite in `.pinloop/`. */
  database?: string | undefined
  /** Where the config file and `.pinloop/` are looked for. By default the working directory. */
  directory?: string
  /** The path that it is mounted at. By default `/__pinloop`. */
  basePath?: string
  authorize?: Authorize
  /** Tells a request's address, where no trusted proxy does. */
  clientAddress?: (request: Request) => string | undefined
  /** A store of your own for each project. */
  store?: (project: string) => Store | Promise<Store>
  /** The agent for triage. */
  agent?: AgentConfigInput
  /** False leaves clusters, triage and deliveries to `work()`. */
  background?: boolean
  log?: (line: string) => void
}

export type Handler = ((request: Request) => Promise<Response>) & {
  /** Does the background work that is due, where nothing runs between requests. */
  work: () => Promise<void>
  createToken: (terms: TokenRequest & { project?: string }) => Promise<Issued>
  close: () => Promise<void>
}

/** Pinloop's API, inbox and widget for any framework that speaks `Request` and `Response`. It opens nothing until it is used. */
export function createHandler(options: HandlerOptions = {}): Handler {
  const {
    database = process.env.DATABASE_URL,
    directory = process.cwd(),
    basePath = MOUNT_PATH,
    ...rest
  } = options
  const {
    authorize,
    clientAddress,
    store,
    agent,
    background = true,
    log = console.error,
    ...server
  } = rest
  if (!/^(\/[\w.~-]+)*\/?$/.test(basePath))
    throw new PinloopError('invalid', '"basePath" must be a path such as /api/feedback.')
  const mount = basePath.replace(/\/$/, '')
  const layout = findLayout(directory, { search: true })
  const filed = loadConfig(layout)
  const config = validate(configSchema, {
    agent: agent ?? filed.agent,
    server: { ...filed.server, ...server },
  })
  const { url } = config.server
  const settings = { ...config.server, url: url && `${new URL(url).origin}${mount}` }
  const closing = new AbortController()

  type Started = { host: Host; chores: Background; running: Promise<void> | undefined }
  let starting: Promise<Started> | undefined
  async function start(): Promise<Started> {
    const host = await openHost({ layout, settings, database, store }).catch((error: unknown) => {
      starting = undefined
      throw error
    })
    const chores = createBackground({
      host,
      triage: triageCourier(config, layout.root),
      log,
      closing: closing.signal,
    })
    return { host, chores, running: background ? chores.run() : undefined }
  }
  const started = (): Promise<Started> => (starting ??= start())
  const host = async (): Promise<Host> => (await started()).host
  const operations = { checkout: [], hosted: hostedOperations }
  const api = createApi({
    operations,
    kind: 'handler',
    host,
    authorize,
    log,
    closing: closing.signal,
    mount,
  })

  async function handle(request: Request): Promise<Response> {
    const { pathname, protocol } = new URL(request.url)
    // Some frameworks take the last slash off.
    const path = `${pathname}/`.startsWith(`${mount}/`) ? pathname.slice(mount.length) || '/' : ''
    if (path.startsWith('/api/'))
      return api(request, { peer: clientAddress?.(request), encrypted: protocol === 'https:' })
    const page = await pageAt(path, { app: null, project: 'Pinloop', mount })
    return page
      ? new Response(page.body, page)
      : new Response(`Pinloop is at ${mount}/. To move it, set "basePath".`, { status: 404 })
  }

  return Object.assign(handle, {
    work: async () => (await started()).chores.once(),
    createToken: async ({
      project = DEFAULT_PROJECT,
      ...terms
    }: Parameters<Handler['createToken']>[0]) =>
      create.invoke({ project: await (await host()).open(project), caller: OWNER }, terms),
    async close() {
      closing.abort()
      const open = await starting?.catch(() => undefined)
      await open?.running
      await open?.host.close()
    },
  })
}
