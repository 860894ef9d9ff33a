import { PinloopError } from '../../../model/error.ts'
import { printable } from '../../../model/printing.ts'
import { matchesOrigin } from '../../../model/team/origins.ts'
import { projectOfToken, standingOfToken, type Token } from '../../../model/team/token.ts'
import { oneLine } from '../../../model/text.ts'
import type { Project } from '../../project/project.ts'
import type { Host } from '../../team/host.ts'
import { digestOf } from '../../team/signatures.ts'
import { isInRange, networkOf } from './addresses.ts'
import { createRateLimit } from './rate-limit.ts'

const READS_PER_CHANGE = 10
const REMEMBERED_USES = 100_000

/** A request's source. `origin` is null for a non-browser client, and `isOwn` is true for the server's own pages. */
export type Provenance = { origin: string | null; isOwn: boolean; address: string | undefined }

type Use = { project: Project; token: Pick<Token, 'id' | 'label' | 'ranges' | 'rate'> }

export type Held = { project: Project; token: Token }

/** Looks up an active token by its secret. Nothing is cached, so a revocation takes effect at once in every process. */
export async function findToken(host: Host, secret: string): Promise<Held> {
  const name = projectOfToken(secret)
  const project = name ? await host.find(name) : undefined
  const [token] = (await project?.store.listTokens({ hash: digestOf(secret) })) ?? []
  if (!project || !token) throw new PinloopError('unauthorized', 'This token is not known here.')
  const standing = standingOfToken(token)
  if (standing === 'active') return { project, token }
  const what = token.scope === 'invitation' ? 'invitation' : 'token'
  throw new PinloopError(
    'unauthorized',
    `This ${what} ${standing === 'revoked' ? 'was revoked' : 'has expired'}. Ask the owner for a new one.`,
  )
}

/**
 * Whether a token may be used from a web origin. A `submit` token with an origin list also refuses requests that have
 * no origin.
 */
export function allowsOrigin(
  { scope, origins }: Pick<Token, 'scope' | 'origins'>,
  { origin, isOwn }: Provenance,
): boolean {
  if (origin === null) return scope !== 'submit' || origins.length === 0
  return isOwn || origins.some((pattern) => matchesOrigin(pattern, origin))
}

/** Creates a check that enforces a token's IP ranges and rate limit, and logs its first use from each address. */
export function createTokenWatch(
  log: (line: string) => void,
): (use: Use, from: Provenance, isChange: boolean) => Promise<void> {
  const limit = createRateLimit()
  const seen = new Set<string>()
  return async ({ project, token }, { address }, isChange) => {
    const { id, label, ranges, rate } = token
    if (ranges.length > 0 && !(address && ranges.some((range) => isInRange(address, range))))
      throw new PinloopError(
        'forbidden',
        `This token may not be used from ${address ?? 'an unknown address'}.`,
      )
    const use = `${project.name} ${id}`
    if (rate)
      limit(`${use} ${isChange} ${networkOf(address)}`, isChange ? rate : rate * READS_PER_CHANGE)
    if (!id || !address || seen.has(`${use} ${address}`)) return
    if (seen.size >= REMEMBERED_USES) seen.clear()
    seen.add(`${use} ${address}`)
    if (await project.store.addTokenAddress(id, address))
      log(
        `Token ${id}${label && ` (${printable(oneLine(label))})`} of project ${project.name} was first used from ${address}.`,
      )
  }
}
