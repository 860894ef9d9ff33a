import * as z from 'zod'

/** Who left a note, where that is not the owner. */
export const reporterSchema = z.object({
  /** The same for all of one person's notes. */
  id: z.string().max(100),
  /** Given to the owner alone. */
  email: z.string().max(320).nullable(),
  /** The app's back end has vouched for the name and the email. */
  verified: z.boolean(),
  /** With `submit` they see no source, and nothing that an agent wrote. */
  scope: z.enum(['submit', 'review']),
})

/** What a person says of themselves, or what the app's back end says of them, with its signature. */
export const identitySchema = z
  .object({
    name: z.string().trim().max(100),
    email: z.union(
      [z.literal(''), z.email({ pattern: z.regexes.unicodeEmail }).max(320)],
      'is not an email address',
    ),
    id: z.string().min(1).max(200),
    /** In seconds since 1970. */
    expiresAt: z.int(),
    signature: z.string().max(200),
  })
  .partial()

export type Reporter = z.output<typeof reporterSchema>
export type Identity = z.output<typeof identitySchema>

/** The text that the back end signs. JSON keeps one field from running into the next. */
export function signedText({ id, name, email, expiresAt }: Identity): string {
  return JSON.stringify([id, name ?? '', email ?? '', expiresAt ?? 0])
}

/** One of the app's users, as its own tables are likely to have them. */
export type User = {
  id: string | number
  name?: string | null | undefined
  email?: string | null | undefined
}

/** Leaves out what an identity cannot have, so that no user's report is refused for it. */
export function identityOfUser({ id, name, email }: User): Identity & { id: string } {
  const [shortName, address] = [
    name?.trim().slice(0, 100).trim(),
    identitySchema.shape.email.safeParse(email).data,
  ]
  return {
    id: String(id),
    ...(shortName && { name: shortName }),
    ...(address && { email: address }),
  }
}
