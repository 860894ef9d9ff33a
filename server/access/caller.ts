import { allows, type Scope } from '../../model/access-scope.ts'
import { PinloopError } from '../../model/error.ts'
import type { Audience } from '../../model/team/redact-annotation.ts'

/** A caller other than the owner. `key` is stored with their notes and replies, and is null if they are anonymous. */
export type Person = { key: string | null; name: string; email: string | null; verified: boolean }

export type Caller = {
  scope: Scope
  /** True if the caller has a team token, or was admitted by the app's `authorize` hook. */
  isTeam?: boolean
  person?: Person
  /** The key that identifies a caller with the `submit` scope, who sees only the annotations stored with that key. */
  reporter?: string
}

export const OWNER: Caller = { scope: 'owner' }

export const audienceOf = ({ scope, isTeam }: Caller): Audience =>
  scope === 'submit' && !isTeam ? 'guest' : scope

export function requireScope(caller: Caller, needed: Scope): void {
  if (allows(caller.scope, needed)) return
  throw new PinloopError(
    'forbidden',
    caller.isTeam
      ? `This needs the ${needed} scope, and this token has ${caller.scope}.`
      : `This needs the ${needed} scope, and this device has ${caller.scope}. To pair it, open the Pinloop link that the dev server printed.`,
  )
}

/** Refuses a team's `submit` token, which is public. Use this in operations that fill the disk or cost money. */
export function refusePublicToken(caller: Caller): void {
  if (audienceOf(caller) === 'submit') requireScope(caller, 'review')
}
