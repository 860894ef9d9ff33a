import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { PinloopError } from '../../model/error.ts'
import {
  identityOfUser,
  signedText,
  type Identity,
  type User,
} from '../../model/annotations/reporter.ts'
import type { Project } from '../../project/project.ts'

export const sha256Hex = (text: string): string => createHash('sha256').update(text).digest('hex')

export const isSameSecret = (given: string, expected: string): boolean =>
  timingSafeEqual(Buffer.from(sha256Hex(given)), Buffer.from(sha256Hex(expected)))

/** Returns the key that identifies the sender of notes, from their user id in the app that embeds the widget. */
export const keyOfUser = (id: string): string => sha256Hex(`user ${id}`)

/** Returns the key that identifies the sender of notes, from the secret that their browser sends. */
export const keyOfSecret = (secret: string): string => sha256Hex(`secret ${secret}`)

const hmac = (secret: string, text: string): string =>
  createHmac('sha256', secret).update(text).digest('hex')

/** Signs a user's identity on the app's back end, so that it shows as verified. Pass it to the widget as `reporter`. */
export function signReporter(
  user: User & { expiresAt?: number | undefined },
  secret: string | undefined,
): Identity {
  if (!secret)
    throw new PinloopError(
      'invalid',
      'signReporter() got no secret. Give it the project\'s "reporterSecret".',
    )
  const reporter = { ...identityOfUser(user), ...(user.expiresAt && { expiresAt: user.expiresAt }) }
  return { ...reporter, signature: hmac(secret, signedText(reporter)) }
}

/** Signs a picture's path for a link that needs no token. The link stops working if the picture is replaced. */
export async function signPicture({ store }: Project, picture: string): Promise<string> {
  const secret =
    (await store.getSetting('linkSecret')) ??
    (await store.transaction(async (tx) => {
      const newSecret = (await tx.getSetting('linkSecret')) ?? randomBytes(32).toString('hex')
      await tx.setSetting('linkSecret', newSecret)
      return newSecret
    }))
  return hmac(secret, picture).slice(0, 32)
}
