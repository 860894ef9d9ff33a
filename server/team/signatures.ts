import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { signedText, type Identity } from '../../model/team/reporter.ts'
import type { Project } from '../project/project.ts'

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex')

export const isSameSecret = (given: string, wanted: string): boolean =>
  timingSafeEqual(Buffer.from(digestOf(given)), Buffer.from(digestOf(wanted)))

const hmac = (secret: string, text: string): string =>
  createHmac('sha256', secret).update(text).digest('hex')

/** For an app's back end: vouches for one of its users. Give the result to the widget as `reporter`. */
export function signReporter(
  reporter: Omit<Identity, 'signature'> & { id: string },
  secret: string,
): Identity {
  return { ...reporter, signature: hmac(secret, signedText(reporter)) }
}

/** Lets a tracker show one annotation's picture, with no token. */
export async function signPicture({ store }: Project, id: string): Promise<string> {
  const secret =
    (await store.getSetting('linkSecret')) ??
    (await store.transaction(async (tx) => {
      const made = (await tx.getSetting('linkSecret')) ?? randomBytes(32).toString('hex')
      await tx.setSetting('linkSecret', made)
      return made
    }))
  return hmac(secret, id).slice(0, 32)
}
