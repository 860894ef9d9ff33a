import { INVITATION_KEY } from '../../model/credentials.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'

export const memberKey = (endpoint: string): string => `member:${endpoint}`

/** Moves an invitation from the URL to sessionStorage, since a router could drop it and a screenshot could leak it. */
export function takeInvitation(): void {
  const [, invitation] = location.hash.split(`#${INVITATION_KEY}=`)
  if (!invitation) return
  keep('sessionStorage', 'invitation', invitation)
  history.replaceState(history.state, '', location.pathname + location.search)
}

export const pendingInvitation = (): string | null =>
  recall('sessionStorage', 'invitation') as string | null

export const wasInvited = (endpoint: string): boolean =>
  Boolean(pendingInvitation() ?? recall('localStorage', memberKey(endpoint)))
