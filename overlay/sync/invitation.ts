import { INVITATION_KEY } from '../../model/credential-keys.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'

export const memberKey = (endpoint: string): string => `member:${endpoint}`

/** Moves a reviewer's invitation code from the URL, where a router may drop it or a screenshot leak it, to storage. */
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
