import { PinloopError } from '../../model/error.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { AgentUnavailableError, type AgentIdentity } from './agent.ts'

const NO_LOGIN =
  /\b401\b|unauthori[sz]ed|unauthenticated|authentication|\/login|not logged in|sign in again|api.?key/i
const NO_QUOTA =
  /\b429\b|rate.?limit|too many requests|usage limit|quota|credit|spend (cap|limit)|upgrade to|resource.exhausted/i

/** Classifies a failed model request. Its message is matched too, because some agents report no HTTP status. */
export function classifyModelError(
  { title, login }: AgentIdentity,
  message: string,
  status?: number | null,
): PinloopError {
  const detail = shorten(oneLine(message), 300)
  if (status === 429 || status === 402 || (status !== 401 && NO_QUOTA.test(detail)))
    return new AgentUnavailableError(
      `${title} has reached its usage limit (${detail}). Run again later.`,
    )
  if (status === 401 || NO_LOGIN.test(detail))
    return new AgentUnavailableError(
      `${title} is not logged in (${detail}). ${login ? `Log in with: ${login}` : 'Log in, and run again.'}`,
    )
  return new PinloopError('failed', `${title} failed: ${detail}`)
}
