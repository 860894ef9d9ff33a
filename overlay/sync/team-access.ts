/** Authenticates the widget with a team server. Loaded on demand. */
import { IDENTITY_HEADER } from '../../model/credential-keys.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { mountOf } from '../../model/routes.ts'
import type { Identity } from '../../model/annotations/reporter.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import type { Options } from '../options.ts'
import { request, type TeamAccess } from './client.ts'
import { memberKey, pendingInvitation } from './invitation.ts'

/** Returns the reporter's configured or saved identity. An empty identity means that they chose to stay anonymous. */
export const ownIdentity = ({ reporter }: Options): Identity | null =>
  reporter ?? (readStorage('localStorage', 'identity') as Identity | null)

export function teamAccess(options: () => Options): TeamAccess {
  const { endpoint = '' } = options()
  const member = (): unknown => readStorage('localStorage', memberKey(endpoint))
  const isReachable = (path: string, init?: RequestInit): Promise<boolean> =>
    fetch(`${mountOf(endpoint)}/api${path}`, init)
      .catch(debugError)
      .then(Boolean)
  /** Whether the server is up but CORS blocks its response to a request with this token. */
  const isBlockedByCors = async (): Promise<boolean> =>
    (await isReachable('/health')) &&
    !(await isReachable('/session', { method: 'POST', headers: access.headers() }))
  const access: TeamAccess = {
    headers: () => ({
      authorization: `Bearer ${(member() as string | null) ?? options().token ?? ''}`,
      [IDENTITY_HEADER]: encodeURIComponent(JSON.stringify(ownIdentity(options()) ?? {})),
    }),
    async explain(error) {
      if (error.code === 'unauthorized' && member())
        writeStorage('localStorage', memberKey(endpoint), null)
      // When the server refuses this web origin, the browser reports only a network error, which looks like an outage.
      const mayBeCors = error.cause && new URL(endpoint, location.href).origin !== location.origin
      if (!mayBeCors || !(await isBlockedByCors())) return error
      const message = `The feedback server's token is not for ${location.origin}.`
      return new PinloopError('forbidden', message)
    },
  }
  return access
}

/** Exchanges this tab's pending invitation for a reviewer token. */
export async function redeemInvitation(endpoint: string, identity: Identity): Promise<string> {
  const headers = { authorization: `Bearer ${pendingInvitation()}` }
  const body = JSON.stringify(identity)
  const response = await request(endpoint, '/join', { method: 'POST', headers, body })
  writeStorage('sessionStorage', 'invitation', null)
  return ((await response.json()) as { token: string }).token
}
