import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import * as z from 'zod'
import { messageOf, PinloopError } from '../../model/error.ts'
import { PAIR_PATH, SHELL_PATH } from '../../model/routes.ts'
import { validate } from '../../model/validate.ts'
import { createMount } from '../../runner/mount.ts'
import { loadTokens } from '../../server/project/tokens.ts'
import type { Handler } from '../invocation.ts'
import { untilStopped } from '../stopping.ts'

const addressSchema = z.object({
  host: z.string().min(1).default('127.0.0.1'),
  port: z.coerce.number('must be a number').int().min(0).max(65_535).default(7465),
})

/** Prints its address once it listens, and goes on until it is stopped. */
export const serve: Handler = ({ project }, input) => {
  const { layout } = project
  const { host, port } = validate(addressSchema, input)
  const { paired } = loadTokens(layout.stateDir)
  return new Promise((resolve, reject) => {
    const serving = untilStopped(async (signal) => {
      const mount = createMount({ layout, overlay: {}, app: null, closing: signal })
      const server = createServer((request, response) =>
        mount(request, response, (error) => {
          if (request.url === '/') response.writeHead(302, { location: SHELL_PATH }).end()
          else response.writeHead(error ? 500 : 404).end()
        }),
      )
      await once(server.listen(port, host), 'listening').catch((error: unknown) => {
        throw new PinloopError(
          'not-ready',
          `Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another with --port.`,
        )
      })
      const name = /^(0\.0\.0\.0|::)$/.test(host)
        ? 'localhost'
        : host.includes(':')
          ? `[${host}]`
          : host
      const origin = `http://${name}:${(server.address() as AddressInfo).port}`
      const url = origin + SHELL_PATH
      resolve({
        value: { url },
        text: `The review shell is at ${url}\nPair another device: ${origin}${PAIR_PATH}#${paired}`,
      })
      await once(signal, 'abort')
      server.close().closeAllConnections()
    })
    project.waitUntil(serving.catch(reject))
  })
}
