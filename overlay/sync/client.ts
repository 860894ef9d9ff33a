import type { Routes } from '#operations'
import { PAIRING_KEY, REPORTER_HEADER } from '../../model/credential-keys.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { mountOf, UNMOCKED, toRequest } from '../../model/routes.ts'
import type { Session } from '../../model/access-scope.ts'
import type { TextStore } from '../storage/storage-types.ts'

export type Route = keyof Routes
export type InputOf<It extends Route> = Routes[It]['input']
export type OutputOf<It extends Route> = Routes[It]['output']

export type Client = {
  session(): Promise<Session>
  /** Sends an API request. Throws a PinloopError unless the response has a success status. */
  send(path: string, init?: RequestInit): Promise<Response>
  /** Invokes one of the server's operations, which defines the types of its input and output. */
  call<It extends Route>(route: It, input: InputOf<It>): Promise<OutputOf<It>>
  /** Invokes an operation that returns a file. */
  download<It extends Route>(route: It, input: InputOf<It>): Promise<Blob>
}

/** Authentication with a team server: the headers for each request, and a way to find the real cause of a failure. */
export type TeamAccess = {
  headers(): Record<string, string>
  explain(error: PinloopError): Promise<PinloopError>
}

type ErrorBody = { error?: Pick<PinloopError, 'code' | 'message' | 'reason'> }
type Random = { crypto?: { getRandomValues(array: Uint32Array): unknown } }

/** Makes an id without `crypto.randomUUID`, which is missing over plain HTTP on a LAN and in React Native. */
export function randomId(): string {
  const numbers = new Uint32Array(4).map(() => Math.random() * 2 ** 32)
  ;(globalThis as Random).crypto?.getRandomValues(numbers)
  return numbers.join('-')
}

/** Whether a request failed because the server was unreachable or broken, in which case a retry may succeed. */
export const isOutage = (error: unknown): boolean =>
  error instanceof PinloopError && error.code === 'failed'

export async function request(
  endpoint: string,
  path: string,
  init: RequestInit,
): Promise<Response> {
  // Set the referrer policy explicitly, since the page's own policy could blank the `Origin` header.
  const sent = { ...init, referrerPolicy: 'origin' } as const
  const response = await fetch(`${mountOf(endpoint)}/api${path}`, sent).catch((cause: unknown) => {
    throw new PinloopError('failed', 'The server does not answer.', { cause })
  })
  if (response.ok) return response
  const { error } = ((await response.json().catch(debugError)) ?? {}) as ErrorBody
  const message = error?.message ?? `The server answered ${response.status}.`
  throw new PinloopError(error?.code ?? 'failed', message, { reason: error?.reason })
}

const json = async <Value>(response: Promise<Response>): Promise<Value> =>
  (await response).json() as Promise<Value>

export function createClient(
  endpoint: string,
  textStore: TextStore,
  team?: Promise<TeamAccess>,
): Client {
  const reporter = textStore.get('reporter') ?? randomId()
  let current: Session | undefined

  async function sendWithToken(path: string, init: RequestInit, token: string | null) {
    const access = await team
    const headers = {
      authorization: `Bearer ${token}`,
      [REPORTER_HEADER]: reporter,
      accept: UNMOCKED,
      'content-type': 'application/json',
      ...access?.headers(),
    }
    return request(endpoint, path, { ...init, headers }).catch(async (error: PinloopError) => {
      throw access && !init.signal?.aborted ? await access.explain(error) : error
    })
  }

  async function session(): Promise<Session> {
    // Always ask a team server for the current token, which changes when a reviewer accepts an invitation.
    if (team || !current)
      current = await json<Session>(
        sendWithToken('/session', { method: 'POST' }, textStore.get(PAIRING_KEY)),
      )
    if (current.scope === 'submit') textStore.set('reporter', reporter)
    return current
  }

  async function send(path: string, init: RequestInit = {}, mayRenew = true): Promise<Response> {
    const { token } = current ?? (await session())
    return sendWithToken(path, init, token).catch((error: PinloopError) => {
      if (error.code !== 'unauthorized' || !mayRenew) throw error
      current = undefined
      return send(path, init, false)
    })
  }

  function invoke(route: Route, input: object): Promise<Response> {
    const { path, ...init } = toRequest(route, input)
    return send(path, init)
  }

  return {
    session,
    send,
    call: (route, input) => json(invoke(route, input)),
    download: async (route, input) => (await invoke(route, input)).blob(),
  }
}
