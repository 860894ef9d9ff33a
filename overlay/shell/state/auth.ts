import { PAIRING_KEY } from '../../../model/credential-keys.ts'
import type { Session } from '../../../model/access-scope.ts'
import type { Identity } from '../../../model/annotations/reporter.ts'
import { writeStorage } from '../../storage/write-storage.ts'
import { request } from '../../sync/client.ts'
import { redeemInvitation } from '../../sync/team-access.ts'

/** The ways to sign in to a team's inbox, and to sign out. Each reloads the page on success, and throws on failure. */
export type Auth = {
  signIn: (token: string) => Promise<void>
  join: (identity: Identity) => Promise<void>
  signOut: () => void
}

function reloadWithToken(token: string | null): void {
  writeStorage('localStorage', PAIRING_KEY, token)
  location.reload()
}

export function createAuth(endpoint: string): Auth {
  return {
    async signIn(token) {
      if (!/^[\w-]+$/.test(token)) throw new Error('This is no token. A token starts with pl_.')
      const headers = { authorization: `Bearer ${token}` }
      const response = await request(endpoint, '/session', { method: 'POST', headers })
      if (((await response.json()) as Session).scope === 'submit')
        throw new Error(
          'This is a submit token, for the widget. The inbox needs a review or an owner token.',
        )
      reloadWithToken(token)
    },
    join: async (identity) => reloadWithToken(await redeemInvitation(endpoint, identity)),
    signOut: () => reloadWithToken(null),
  }
}
