import { PAIRING_KEY } from '../../../model/credentials.ts'
import type { Session } from '../../../model/scope.ts'
import type { Identity } from '../../../model/team/reporter.ts'
import { keep } from '../../keep.ts'
import { request } from '../../sync/client.ts'
import { join } from '../../team/access.ts'

/** The ways to sign in to a team's inbox, and to sign out. Each reloads the page on success, and throws on failure. */
export type Entrance = {
  signIn: (token: string) => Promise<void>
  join: (identity: Identity) => Promise<void>
  signOut: () => void
}

function enter(token: string | null): void {
  keep('localStorage', PAIRING_KEY, token)
  location.reload()
}

export function createEntrance(endpoint: string): Entrance {
  return {
    async signIn(token) {
      if (!/^[\w-]+$/.test(token)) throw new Error('This is no token. A token starts with pl_.')
      const response = await request(endpoint, '/session', {
        method: 'POST',
        headers: { authorization: `Bearer ${token}` },
      })
      if (((await response.json()) as Session).scope === 'submit')
        throw new Error(
          'This is a submit token, for the widget. The inbox needs a review or an owner token.',
        )
      enter(token)
    },
    join: async (identity) => enter(await join(endpoint, identity)),
    signOut: () => enter(null),
  }
}
