import { randomBytes } from 'node:crypto'
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { DAY_MS } from '../../model/limits.ts'
import { isOriginPattern } from '../../model/team/web-origins.ts'
import { identitySchema } from '../../model/annotations/reporter.ts'
import {
  DEFAULT_RATES,
  durationSchema,
  tokenStatus,
  tokenSchema,
  type Token,
} from '../../model/team/token.ts'
import { validate } from '../../model/validate.ts'
import { isIpRange } from '../access/ip-addresses.ts'
import type { ProjectToken } from '../access/team-tokens.ts'
import type { Store } from '../../project/store/store.ts'
import { timeFromNow } from '../../project/database/tables.ts'
import { sha256Hex } from '../access/signatures.ts'
import { defineOperation } from './operation.ts'

const LIFETIMES = { invitation: 7 * DAY_MS, member: 90 * DAY_MS }

/** A newly issued token. `token` is its secret, which is returned only once and stored only as a hash. */
const issuedSchema = tokenSchema.extend({ token: z.string() })

export type IssuedToken = z.output<typeof issuedSchema>

async function issueToken(
  store: Store,
  project: string,
  terms: Omit<Token, 'id' | 'createdAt' | 'revokedAt'>,
): Promise<IssuedToken> {
  const secret = `pl_${terms.scope}_${project}_${randomBytes(20).toString('hex')}`
  const id = randomBytes(5).toString('hex')
  const token = { ...terms, id, createdAt: timeFromNow(0), revokedAt: null }
  await store.addToken(sha256Hex(secret), token)
  return { ...token, token: secret }
}

const newPerson = (email: string | null = null): Token['person'] => ({
  id: randomBytes(16).toString('hex'),
  email,
})

const originSchema = z
  .string()
  .refine(
    isOriginPattern,
    'must be an origin such as https://shop.example.com or *.staging.example.com',
  )
const rangeSchema = z
  .string()
  .refine(isIpRange, 'must be an address or a range such as 203.0.113.0/24')

const requestSchema = z.object({
  scope: tokenSchema.shape.scope,
  label: z.string().trim().max(100).default(''),
  expires: durationSchema.optional(),
  origins: z.array(originSchema).max(100).default([]),
  ranges: z.array(rangeSchema).max(100).default([]),
  rate: z.coerce.number('must be a number').int().positive().optional(),
})

export type TokenRequest = z.input<typeof requestSchema>

export const createToken = defineOperation({
  route: 'POST /tokens',
  summary: 'Make a token or an invitation. Its secret is returned only this once.',
  scope: 'owner',
  hosted: true,
  input: requestSchema,
  output: issuedSchema,
  perform({ project: { store, name } }, { expires, rate, ...terms }) {
    const lifetime = expires ?? (terms.scope === 'invitation' ? LIFETIMES.invitation : undefined)
    return issueToken(store, name, {
      ...terms,
      rate: rate ?? DEFAULT_RATES[terms.scope],
      person: terms.scope === 'review' ? newPerson() : null,
      expiresAt: lifetime === undefined ? null : timeFromNow(lifetime),
    })
  },
})

export const listTokens = defineOperation({
  route: 'GET /tokens',
  summary: 'List the tokens, each with the addresses that it was used from.',
  scope: 'owner',
  hosted: true,
  output: z.object({
    tokens: z.array(
      tokenSchema.extend({
        addresses: z.array(z.object({ address: z.string(), firstUsedAt: z.string() })),
      }),
    ),
  }),
  async perform({ project: { store } }) {
    const tokens = []
    for (const token of await store.listTokens())
      tokens.push({ ...token, addresses: await store.listTokenAddresses(token.id) })
    return { tokens }
  },
})

export const revokeToken = defineOperation({
  route: 'POST /tokens/:id/revoke',
  summary: 'Revoke a token at once.',
  scope: 'owner',
  hosted: true,
  input: z.object({ id: z.string() }),
  output: tokenSchema,
  perform: ({ project }, { id }) => project.store.changeToken(id, { revokedAt: timeFromNow(0) }),
})

export const rotateToken = defineOperation({
  route: 'POST /tokens/:id/rotate',
  summary:
    'Replace a token by one on the same terms. The old one still works for the grace period.',
  scope: 'owner',
  hosted: true,
  input: z.object({ id: z.string(), grace: durationSchema.default(DAY_MS) }),
  output: issuedSchema,
  perform: ({ project }, { id, grace }) =>
    project.store.transaction(async (tx) => {
      const old = await tx.getToken(id)
      const { createdAt, expiresAt } = old
      if (tokenStatus(old) === 'revoked')
        throw new PinloopError(
          'conflict',
          `Token ${id} was revoked. Make a new one with: pinloop token create`,
        )
      const graceEnd = timeFromNow(grace)
      await tx.changeToken(id, {
        expiresAt: expiresAt && expiresAt < graceEnd ? expiresAt : graceEnd,
      })
      return issueToken(tx, project.name, {
        ...old,
        expiresAt: expiresAt && timeFromNow(Date.parse(expiresAt) - Date.parse(createdAt)),
      })
    }),
})

const memberSchema = identitySchema
  .pick({ email: true })
  .extend({ name: z.string().trim().min(1, 'must not be empty').max(100) })

/** Exchanges an invitation for a personal `review` token, so that each reviewer can be revoked separately. */
export async function acceptInvitation(
  { project, token }: ProjectToken,
  input: unknown,
): Promise<{ token: string }> {
  const { name, email } = validate(memberSchema, input)
  const issued = await issueToken(project.store, project.name, {
    ...token,
    scope: 'review',
    label: name,
    rate: null,
    expiresAt: timeFromNow(LIFETIMES.member),
    person: newPerson(email || null),
  })
  return { token: issued.token }
}
