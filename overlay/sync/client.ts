import { PinloopError, type ErrorCode } from '../../model/error.ts'
import { API_PATH, PAIRING_KEY, REPORTER_HEADER } from '../../model/routes.ts'
import type { Scope } from '../../model/scope.ts'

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

/** This browser's pairing token and own secret. Where storage is blocked, they last for the page. */
function credentials(): { pairing: string | null; reporter: string } {
  let reporter = randomId()
  try {
    reporter = localStorage.getItem('pinloop:reporter') ?? reporter
    localStorage.setItem('pinloop:reporter', reporter)
    return { pairing: localStorage.getItem(PAIRING_KEY), reporter }
  } catch {
    return { pairing: null, reporter }
  }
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

export function createClient(): Client {
  let current: Session | undefined
  let own: ReturnType<typeof credentials> | undefined

  async function session(): Promise<Session> {
    own ??= credentials()
    const headers = { authorization: `Bearer ${own.pairing}` }
    return (current ??= await json<Session>(request('/session', { method: 'POST', headers })))
  }

  async function send(path: string, init: RequestInit = {}): Promise<Response> {
    const { token } = await session()
    const headers = {
      authorization: `Bearer ${token}`,
      [REPORTER_HEADER]: own?.reporter ?? '',
      'content-type': 'application/json',
    }
    return request(path, { ...init, headers }).catch((error: PinloopError) => {
      // The token was replaced. The next request asks for the new one.
      if (error.code === 'unauthorized') current = undefined
      throw error
    })
  }

  return {
    session,
    send,
    get: (path) => json(send(path)),
    post: (path, body = {}) => json(send(path, { method: 'POST', body: JSON.stringify(body) })),
  }
}
