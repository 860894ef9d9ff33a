import * as z from 'zod'

/** The author of a note, if that is not the owner. */
export const reporterSchema = z.object({
  /** An id that is the same for all of one person's notes. */
  id: z.string().max(100),
  /** The email address of the note's author, which only the owner can see. */
  email: z.string().max(320).nullable(),
  /** True if the app's back end vouched for the name and email address of the note's author, by signing them. */
  verified: z.boolean(),
  /** The scope of the note's author. A visitor (`submit`) sees no source positions and nothing that an agent wrote. */
  scope: z.enum(['submit', 'review']),
})

/** The name and email address of a note's author: either self-declared, or signed by the app's back end. */
export const identitySchema = z
  .object({
    name: z.string().trim().max(100),
    email: z.union(
      [z.literal(''), z.email({ pattern: z.regexes.unicodeEmail }).max(320)],
      'is not an email address',
    ),
    id: z.string().min(1).max(200),
    /** When the back end's signature of a user's name and email address expires, in seconds since 1970. */
    expiresAt: z.int(),
    signature: z.string().max(200),
  })
  .partial()

export type Reporter = z.output<typeof reporterSchema>
export type Identity = z.output<typeof identitySchema>

/** Returns the text that the app's back end signs to vouch for a user. JSON keeps the field boundaries unambiguous. */
export function signedText({ id, name, email, expiresAt }: Identity): string {
  return JSON.stringify([id, name ?? '', email ?? '', expiresAt ?? 0])
}

/** A user of the app, in the shape that the app's own database is likely to have. */
export type User = {
  id: string | number
  name?: string | null | undefined
  email?: string | null | undefined
}

/** Converts an app's user to a note's author. A long name is cut and a bad email dropped, so no note is refused. */
export function identityOfUser({ id, name, email }: User): Identity & { id: string } {
  const shortName = name?.trim().slice(0, 100).trim()
  const address = identitySchema.shape.email.safeParse(email).data
  return {
    id: String(id),
    ...(shortName && { name: shortName }),
    ...(address && { email: address }),
  }
}
