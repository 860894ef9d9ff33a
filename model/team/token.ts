import * as z from 'zod'

/** A project's name. It is used in tokens, folder names and Postgres schema names, so its characters are restricted. */
export const projectNameSchema = z
  .string()
  .regex(/^[a-z\d][a-z\d-]{0,39}$/, 'must be at most 40 small letters, digits and "-"')

/** The default rate limit of each token scope, in changes per minute from one IP address. */
export const DEFAULT_RATES = { submit: 60, invitation: 10, review: null, owner: null }

const UNITS = { s: 1, m: 60, h: 3600, d: 86_400 }

/** Parses a duration such as `30m` or `90d` into milliseconds. */
export const durationSchema = z
  .string()
  .regex(/^\d{1,5}[smhd]$/, 'must be a time such as 30m, 12h or 90d')
  .transform((text) => parseInt(text) * UNITS[text.at(-1) as keyof typeof UNITS] * 1000)

export const tokenSchema = z
  .object({
    id: z.string(),
    /** What the token allows. An `invitation` token can only be exchanged for a teammate's own token. */
    scope: z.enum(['submit', 'review', 'owner', 'invitation']),
    label: z.string(),
    origins: z.array(z.string()),
    ranges: z.array(z.string()),
    /** The rate limit, in changes per minute from one IP address. Null for no limit. */
    rate: z.int().nullable(),
    /** The person to whom a reviewer's token belongs. It stays the same when the token is rotated. */
    person: z.object({ id: z.string(), email: z.string().nullable() }).nullable(),
    createdAt: z.string(),
    expiresAt: z.string().nullable(),
    revokedAt: z.string().nullable(),
  })
  .meta({ id: 'Token' })

export type Token = z.output<typeof tokenSchema>

export function tokenStatus({ revokedAt, expiresAt }: Token): 'revoked' | 'expired' | 'active' {
  if (revokedAt) return 'revoked'
  return expiresAt && Date.parse(expiresAt) <= Date.now() ? 'expired' : 'active'
}

/** Extracts the project's name from a token, so that the server knows in which project's store to look it up. */
export function projectOfToken(secret: string): string | undefined {
  return /^pl_[a-z]+_([a-z\d-]{1,40})_[\da-f]{40}$/.exec(secret)?.[1]
}
