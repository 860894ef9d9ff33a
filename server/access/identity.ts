import { randomUUID } from 'node:crypto'
import { IDENTITY_HEADER, REPORTER_HEADER } from '../../model/credential-keys.ts'
import { PinloopError } from '../../model/error.ts'
import type { Scope } from '../../model/access-scope.ts'
import { identitySchema, type Identity } from '../../model/annotations/reporter.ts'
import type { Token } from '../../model/team/token.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../../project/project.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { OWNER, type Caller, type Person } from './caller.ts'
import { isSameSecret, keyOfSecret, keyOfUser, signReporter } from './signatures.ts'

const SECRET_LENGTH = 16

function identityOf(request: Request): Identity {
  let value: unknown
  try {
    value = JSON.parse(decodeURIComponent(request.headers.get(IDENTITY_HEADER) ?? '{}'))
  } catch (cause) {
    throw new PinloopError('invalid', `${IDENTITY_HEADER} must be percent-encoded JSON.`, { cause })
  }
  return validate(identitySchema, value)
}

/** Builds the identity of a user whom the app has verified. Its key is the same in every browser. */
export function verifiedPerson({ id, name, email }: Identity & { id: string }): Person {
  return { key: keyOfUser(id), name: name ?? '', email: email || null, verified: true }
}

function verifyIdentity({ signature = '', id, ...rest }: Identity, { settings }: Project): Person {
  const refuse = (why: string): never => {
    throw new PinloopError('forbidden', `The reporter's signature ${why}.`)
  }
  if (!settings.reporterSecret)
    return refuse('cannot be checked, since the project has no "reporterSecret"')
  const signed = id && signReporter({ id, ...rest }, readSecret(settings.reporterSecret)).signature
  if (!signed || !isSameSecret(signature.toLowerCase(), signed)) return refuse('is wrong')
  if (rest.expiresAt && rest.expiresAt * 1000 < Date.now()) return refuse('has expired')
  return verifiedPerson({ id, ...rest })
}

/** Identifies a visitor who uses a shared token, by the app's signature or a browser secret, or else as anonymous. */
export function visitorOf(request: Request, project: Project): Person {
  const identity = identityOf(request)
  if (identity.signature) return verifyIdentity(identity, project)
  const secret = request.headers.get(REPORTER_HEADER)
  if (secret && secret.length < SECRET_LENGTH)
    throw new PinloopError(
      'invalid',
      `${REPORTER_HEADER} must be a secret of at least ${SECRET_LENGTH} characters.`,
    )
  const key = secret ? keyOfSecret(secret) : null
  return { key, name: identity.name ?? '', email: identity.email || null, verified: false }
}

export function callerOf(scope: Scope, person: () => Person): Caller {
  if (scope === 'owner') return { ...OWNER, isTeam: true }
  const identified = person()
  // An anonymous visitor gets a random reporter id, which matches no stored annotation, and so sees none.
  return {
    scope,
    person: identified,
    isTeam: true,
    ...(scope === 'submit' && { reporter: identified.key ?? randomUUID() }),
  }
}

export const reviewerOf = ({ id, label, person }: Token): Person => ({
  key: person?.id ?? id,
  name: label,
  email: person?.email ?? null,
  verified: false,
})
