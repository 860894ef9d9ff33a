import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Remote } from '../../model/config/server.ts'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError, type ErrorCode } from '../../model/error.ts'
import { mountOf, toRequest } from '../../model/routes.ts'
import { projectOfToken } from '../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import type { Layout } from '../../project/system/layout.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { sha256Hex } from '../access/signatures.ts'
import type { Operation } from '../operations/operation.ts'

const TIMEOUT_MS = 10_000

export type RemoteClient = <Input extends object>(
  operation: Pick<Operation<Input>, 'route'> & Partial<Operation<Input>>,
  input: NoInfer<Input>,
  signal?: AbortSignal,
) => Promise<Response>

/** Returns the file in which `pinloop login` saves a token. Each server has its own, so no token goes to another. */
export const tokenFileOf = ({ stateDir }: Layout, { url }: Remote): string =>
  join(stateDir, `remote-token-${sha256Hex(mountOf(url)).slice(0, 8)}`)

function tokenOf(layout: Layout, remote: Remote): string {
  if (remote.token) return readSecret(remote.token)
  const file = tokenFileOf(layout, remote)
  const token = process.env.PINLOOP_TOKEN ?? (existsSync(file) ? readFileSync(file, 'utf8') : '')
  if (token.trim()) return token.trim()
  throw new PinloopError(
    'unauthorized',
    `There is no token for ${remote.url}. Give one with: pinloop login`,
  )
}

/** Returns the name of the team server's project that this checkout's token belongs to. */
export const teamProjectOf = (layout: Layout, remote: Remote): string =>
  projectOfToken(tokenOf(layout, remote)) ?? DEFAULT_PROJECT

/** Creates an HTTP client for the team server's API. Its calls throw on any response other than 2xx. */
export function createRemoteClient(layout: Layout, remote: Remote): RemoteClient {
  return async ({ route }, input, signal = AbortSignal.timeout(TIMEOUT_MS)) => {
    const { path, ...request } = toRequest(route, input)
    const response = await fetch(`${mountOf(remote.url)}/api${path}`, {
      ...request,
      headers: {
        authorization: `Bearer ${tokenOf(layout, remote)}`,
        'content-type': 'application/json',
      },
      redirect: 'manual',
      signal,
    }).catch((error: Error) => {
      throw new PinloopError(
        'failed',
        `${remote.url} does not answer (${messageOf(error.cause ?? error)}).`,
      )
    })
    if (response.ok) return response
    const { error } = ((await response.json().catch(debugError)) ?? {}) as {
      error?: { code: ErrorCode; message: string }
    }
    throw new PinloopError(
      error?.code ?? 'failed',
      `${remote.url} answered: ${error?.message ?? `${response.status}. Check "remote" in pinloop.config.json.`}`,
    )
  }
}
