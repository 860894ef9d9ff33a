import { PAIRING_KEY, REPORTER_HEADER } from '../../model/credentials.ts'
import { PinloopError, type ErrorCode } from '../../model/error.ts'
import { API_PATH, UNMOCKED } from '../../model/routes.ts'
import type { Scope } from '../../model/scope.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'

type Session = { token: string; scope: Scope }

export type Client = {
  session(): Promise<Session>
  /** Throws unless the server answers with success. */
  send(path: string, init?: RequestInit): Promise<Response>
  get<Value>(path: string): Promise<Value>
  post<Value>(path: string, body?: object): Promise<Value>
}

/** `crypto.randomUUID` is missing over plain HTTP on a LAN address. */
export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-')
}

async function request(path: string, init: RequestInit): Promise<Response> {
  // The page's own policy could otherwise blank the `Origin` header.
  const response = await fetch(location.origin + API_PATH + path, {
    ...init,
    referrerPolicy: 'origin',
  }).catch(() => {
    throw new PinloopError('failed', 'The dev server does not answer.')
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

export function createClient(): Client {
  const reporter = recallText('reporter') ?? randomId()
  let current: Session | undefined

  async function session(): Promise<Session> {
    const headers = { authorization: `Bearer ${recallText(PAIRING_KEY)}`, accept: UNMOCKED }
    current ??= await json<Session>(request('/session', { method: 'POST', headers }))
    if (current.scope === 'submit') keep('localStorage', 'reporter', reporter)
    return current
  }

  async function send(path: string, init: RequestInit = {}, mayRenew = true): Promise<Response> {
    const { token } = await session()
    const headers = {
      authorization: `Bearer ${token}`,
      [REPORTER_HEADER]: reporter,
      accept: UNMOCKED,
      'content-type': 'application/json',
    }
    return request(path, { ...init, headers }).catch((error: PinloopError) => {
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
