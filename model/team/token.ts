import * as z from 'zod'

/** It becomes part of a token, a folder and a Postgres schema. */
export const projectNameSchema = z
  .string()
  .regex(/^[a-z\d][a-z\d-]{0,39}$/, 'must be at most 40 small letters, digits and "-"')

/** Changes a minute from one address. */
export const DEFAULT_RATES = { submit: 60, invitation: 10, review: null, owner: null }

const UNITS = { s: 1, m: 60, h: 3600, d: 86_400 }

/** Gives milliseconds. */
export const durationSchema = z
  .string()
  .regex(/^\d{1,5}[smhd]$/, 'must be a time such as 30m, 12h or 90d')
  .transform((text) => parseInt(text) * UNITS[text.at(-1) as keyof typeof UNITS] * 1000)

export const tokenSchema = z
  .object({
    id: z.string(),
    /** An invitation can only be exchanged for a reviewer's own token. */
    scope: z.enum(['submit', 'review', 'owner', 'invitation']),
    label: z.string(),
    origins: z.array(z.string()),
    ranges: z.array(z.string()),
    /** Changes a minute from one address. Null for no limit. */
    rate: z.int().nullable(),
    /** Who a reviewer's token belongs to. It stays the same when the token is rotated. */
    person: z.object({ id: z.string(), email: z.string().nullable() }).nullable(),
    createdAt: z.string(),
    expiresAt: z.string().nullable(),
    revokedAt: z.string().nullable(),
  })
  .meta({ id: 'Token' })

export type Token = z.output<typeof tokenSchema>

export function standingOfToken({ revokedAt, expiresAt }: Token): 'revoked' | 'expired' | 'active' {
  if (revokedAt) return 'revoked'
  return expiresAt && Date.parse(expiresAt) <= Date.now() ? 'expired' : 'active'
}

/** A token names its project, so that a server knows which store to ask. */
export function projectOfToken(secret: string): string | undefined {
  return /^pl_[a-z]+_([a-z\d-]{1,40})_[\da-f]{40}$/.exec(secret)?.[1]
}
