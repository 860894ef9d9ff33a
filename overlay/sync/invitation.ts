import { INVITATION_KEY } from '../../model/credential-keys.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'

export const memberKey = (endpoint: string): string => `member:${endpoint}`

/** Moves an invitation from the URL to sessionStorage, since a router could drop it and a screenshot could leak it. */
export function storeInvitationFromUrl(): void {
  const [, invitation] = location.hash.split(`#${INVITATION_KEY}=`)
  if (!invitation) return
  writeStorage('sessionStorage', 'invitation', invitation)
  history.replaceState(history.state, '', location.pathname + location.search)
}

export const pendingInvitation = (): string | null =>
  readStorage('sessionStorage', 'invitation') as string | null

export const wasInvited = (endpoint: string): boolean =>
  Boolean(pendingInvitation() ?? readStorage('localStorage', memberKey(endpoint)))
