import { PAIRING_KEY, REPORTER_HEADER } from '../../model/credentials.ts'
import { PinloopError, type ErrorCode } from '../../model/error.ts'
import { mountOf, UNMOCKED } from '../../model/routes.ts'
import type { Session } from '../../model/scope.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'

export type Client = {
  session(): Promise<Session>
  /** Throws unless the server answers with success. */
  send(path: string, init?: RequestInit): Promise<Response>
  get<Value>(path: string): Promise<Value>
  post<Value>(path: string, body?: object): Promise<Value>
}

/** For a team's server: what each request carries, and what a failure comes from. */
export type Access = {
  headers(): Record<string, string>
  explain(error: PinloopError): Promise<PinloopError>
}

/** `crypto.randomUUID` is missing over plain HTTP on a LAN address. */
export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-')
}

export async function request(
  endpoint: string,
  path: string,
  init: RequestInit,
): Promise<Response> {
  // The page's own policy could otherwise blank the `Origin` header.
  const response = await fetch(`${mountOf(endpoint)}/api${path}`, {
    ...init,
    referrerPolicy: 'origin',
  }).catch((cause: unknown) => {
    throw new PinloopError('failed', 'The server does not answer.', { cause })
  })
  if (response.ok) return response
  const body = (await response.json().catch(() => ({}))) as {
    error?: { code: ErrorCode; message: string }
  }
  throw new PinloopError(
    body.error?.code ?? 'failed',
    body.error?.message ?? `The server answered ${response.status}.`,
  )
}

const json = async <Value>(response: Promise<Response>): Promise<Value> =>
  (await response).json() as Promise<Value>
const recallText = (name: string): string | null => recall('localStorage', name) as string | null

export function createClient(endpoint = location.origin, team?: Promise<Access>): Client {
  const reporter = recallText('reporter') ?? randomId()
  let current: Session | undefined

  async function call(path: string, init: RequestInit, token: string | null): Promise<Response> {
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
    // A widget's token changes when its reviewer joins.
    if (team || !current)
      current = await json<Session>(call('/session', { method: 'POST' }, recallText(PAIRING_KEY)))
    if (current.scope === 'submit') keep('localStorage', 'reporter', reporter)
    return current
  }

  async function send(path: string, init: RequestInit = {}, mayRenew = true): Promise<Response> {
    return call(path, init, (current ?? (await session())).token).catch((error: PinloopError) => {
      if (error.code !== 'unauthorized' || !mayRenew) throw error
      current = undefined
      return send(path, init, false)
    })
  }

  return {
    session,
    send,
    get: (path) => json(send(path)),
    post: (path, body = {}) => json(send(path, { method: 'POST', body: JSON.stringify(body) })),
  }
}
