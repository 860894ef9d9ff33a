import { PinloopError } from '../../model/error.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { AgentUnavailableError } from './agent.ts'

/** An agent's display name and its login command, for error messages. */
export type Identity = { title: string; login?: string }

const NO_LOGIN =
  /\b401\b|unauthori[sz]ed|unauthenticated|authentication|\/login|not logged in|sign in again|api.?key/i
const NO_QUOTA =
  /\b429\b|rate.?limit|too many requests|usage limit|quota|credit|spend (cap|limit)|upgrade to|resource.exhausted/i

/**
 * Classifies a failed model request as a usage limit, a missing login or another failure. The message text is matched
 * too, because some agents report no HTTP status.
 */
export function refusalOf(
  { title, login }: Identity,
  message: string,
  status?: number | null,
): PinloopError {
  const said = shorten(oneLine(message), 300)
  if (status === 429 || status === 402 || (status !== 401 && NO_QUOTA.test(said)))
    return new AgentUnavailableError(
      `${title} has reached its usage limit (${said}). Run again later.`,
    )
  if (status === 401 || NO_LOGIN.test(said))
    return new AgentUnavailableError(
      `${title} is not logged in (${said}). ${login ? `Log in with: ${login}` : 'Log in, and run again.'}`,
    )
  return new PinloopError('failed', `${title} failed: ${said}`)
}
