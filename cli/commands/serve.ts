import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import * as z from 'zod'
import { messageOf, PinloopError } from '../../model/error.ts'
import { PAIR_PATH, SHELL_PATH } from '../../model/routes.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import { validate } from '../../model/validate.ts'
import { serveCheckout } from '../../server/http/api-listener.ts'
import { createMiddleware } from '../../server/http/middleware.ts'
import { lanAddress } from '../../server/phones/lan-address.ts'
import { triageSender } from '../../server/team/triage.ts'
import { isSingleUser } from '../../server/access/authenticator.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { readSecret, variablesIn } from '../../project/system/secrets.ts'
import { loadTokens } from '../../project/state/local-tokens.ts'
import { createBackgroundJobs } from '../../server/team/background-jobs.ts'
import {
  openProjectRegistry,
  type ProjectRegistry,
} from '../../server/projects/project-registry.ts'
import { warn as log, type Output, standalone } from './handler.ts'
import { teamDatabase } from './team-store.ts'
import { untilStopped } from '../terminal/stop-signals.ts'

/** Longer than a reverse proxy keeps an idle connection, so that the proxy never reuses one that is being closed. */
const KEEP_ALIVE_MS = 65_000

const ALL_ADDRESSES = /^(0\.0\.0\.0|::)$/

const addressSchema = z.object({
  host: z.string().min(1).default('127.0.0.1'),
  port: z.coerce.number('must be a number').int().min(0).max(65_535).default(7465),
})

type Address = z.output<typeof addressSchema>

async function listen(server: Server, { host, port }: Address): Promise<string> {
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new PinloopError(
      'not-ready',
      `Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another with --port.`,
    )
  })
  const name = ALL_ADDRESSES.test(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host
  return `http://${name}:${(server.address() as AddressInfo).port}`
}

/** Says how to get access. A team server prints no pairing token, because its output goes to a log. */
async function accessHint(layout: Layout, registry: ProjectRegistry, origin: string) {
  return (await isSingleUser(registry))
    ? `Pair another device: ${origin}${PAIR_PATH}#${loadTokens(layout.stateDir).paired}`
    : 'Sign in with a token from: pinloop token create --scope owner'
}

async function serveUntil(
  closing: AbortSignal,
  layout: Layout,
  address: Address,
  onReady: (output: Output) => void,
): Promise<void> {
  const config = loadConfig(layout)
  // Fail at start-up if the config names an unset environment variable, rather than when the first note arrives.
  for (const name of variablesIn(config.server)) readSecret(`$${name}`)
  loadTokens(layout.stateDir)
  const own = { layout, closing, log }
  const registry = await openProjectRegistry({
    layout,
    settings: config.server,
    database: teamDatabase(),
    checkout: serveCheckout(own),
  })
  const mount = createMiddleware({ ...own, registry, overlay: {}, app: null })
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) =>
    mount(request, response, (error) => {
      if (request.url === '/') response.writeHead(302, { location: SHELL_PATH }).end()
      else response.writeHead(error ? 500 : 404).end()
    }),
  )
  try {
    for (const name of [DEFAULT_PROJECT, ...Object.keys(config.server.projects)])
      await registry.open(name)
    const origin = await listen(server, address)
    const lanOrigin = ALL_ADDRESSES.test(address.host)
      ? origin.replace('localhost', lanAddress() ?? 'localhost')
      : origin
    const url = origin + SHELL_PATH
    const headline = `The review shell is at ${url} (on ${registry.queue ? 'Postgres' : 'SQLite'})`
    onReady({
      value: { url },
      text: `${headline}\n${await accessHint(layout, registry, lanOrigin)}`,
    })
    const triage = triageSender(config, layout.root)
    const working = createBackgroundJobs({ registry, triage, log, closing }).run()
    if (!closing.aborted) await once(closing, 'abort')
    server.close()
    await working
  } finally {
    server.close().closeAllConnections()
    await registry.close()
  }
}

/** Starts the server, prints its URL once it listens, and runs until the process is stopped. */
export const serve = standalone((layout, input) => {
  const address = validate(addressSchema, input)
  return new Promise((resolve, reject) => {
    untilStopped((closing) => serveUntil(closing, layout, address, resolve)).catch(reject)
  })
})
