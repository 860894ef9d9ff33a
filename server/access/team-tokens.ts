import { PinloopError } from '../../model/error.ts'
import { printable } from '../../model/printing.ts'
import { matchesOrigin } from '../../model/team/web-origins.ts'
import { projectOfToken, tokenStatus, type Token } from '../../model/team/token.ts'
import { oneLine } from '../../model/text.ts'
import type { Project } from '../../project/project.ts'
import type { ProjectRegistry } from '../projects/project-registry.ts'
import { sha256Hex } from './signatures.ts'
import { isInRange, rateLimitKeyOf } from './ip-addresses.ts'
import { createRateLimit } from './rate-limit.ts'

const READS_PER_WRITE = 10
const MAX_LOGGED_USES = 100_000

/** Where a request is from. `origin` is its web origin, or null outside a browser. `isOwn`: this server's own page. */
export type RequestSource = { origin: string | null; isOwn: boolean; address: string | undefined }

type TokenUse = { project: Project; token: Pick<Token, 'id' | 'label' | 'ranges' | 'rate'> }

export type ProjectToken = { project: Project; token: Token }

/** Looks up an active token by its secret. Nothing is cached, so a revocation takes effect at once in every process. */
export async function findToken(registry: ProjectRegistry, secret: string): Promise<ProjectToken> {
  const name = projectOfToken(secret)
  const project = name ? await registry.find(name) : undefined
  const [token] = (await project?.store.listTokens({ hash: sha256Hex(secret) })) ?? []
  if (!project || !token) throw new PinloopError('unauthorized', 'This token is not known here.')
  const status = tokenStatus(token)
  if (status === 'active') return { project, token }
  const what = token.scope === 'invitation' ? 'invitation' : 'token'
  throw new PinloopError(
    'unauthorized',
    `This ${what} ${status === 'revoked' ? 'was revoked' : 'has expired'}. Ask the owner for a new one.`,
  )
}

/** Whether a token allows a request's web origin. A `submit` token that lists web origins refuses non-browser use. */
export function allowsOrigin({ scope, origins }: Token, { origin, isOwn }: RequestSource): boolean {
  if (origin === null) return scope !== 'submit' || origins.length === 0
  return isOwn || origins.some((pattern) => matchesOrigin(pattern, origin))
}

/** Creates a check that enforces a token's IP ranges and rate limit, and logs its first use from each address. */
export function createTokenGuard(
  log: (line: string) => void,
): (use: TokenUse, from: RequestSource, isWrite: boolean) => Promise<void> {
  const limit = createRateLimit()
  const loggedUses = new Set<string>()
  return async ({ project, token }, { address }, isWrite) => {
    const { id, label, ranges, rate } = token
    if (ranges.length > 0 && !(address && ranges.some((range) => isInRange(address, range))))
      throw new PinloopError(
        'forbidden',
        `This token may not be used from ${address ?? 'an unknown address'}.`,
      )
    const use = `${project.name} ${id}`
    if (rate)
      limit(`${use} ${isWrite} ${rateLimitKeyOf(address)}`, isWrite ? rate : rate * READS_PER_WRITE)
    if (!id || !address || loggedUses.has(`${use} ${address}`)) return
    if (loggedUses.size >= MAX_LOGGED_USES) loggedUses.clear()
    loggedUses.add(`${use} ${address}`)
    if (await project.store.addTokenAddress(id, address))
      log(
        `Token ${id}${label && ` (${printable(oneLine(label))})`} of project ${project.name} was first used from ${address}.`,
      )
  }
}
