import { INVITATION_KEY } from '../../model/credential-keys.ts'
import { PinloopError } from '../../model/error.ts'
import { plural } from '../../model/printing.ts'
import { mountOf } from '../../model/routes.ts'
import { tokenStatus } from '../../model/team/token.ts'
import { DEFAULT_PROJECT } from '../../model/enums.ts'
import * as erasure from '../../server/operations/erasure.ts'
import * as tokens from '../../server/operations/tokens.ts'
import { loadConfig } from '../../project/config-file.ts'
import { ensureStateFolder } from '../../project/state/state-folder.ts'
import { replaceTokens } from '../../project/state/local-tokens.ts'
import type { Layout } from '../../project/system/layout.ts'
import { confirm } from '../terminal/confirm.ts'
import { brief, table } from '../terminal/format.ts'
import { standalone, type Output } from './handler.ts'
import { invokeForTeam, teamDatabase, type TeamOptions } from './team-store.ts'

/** Creates an access token for a team server, and creates the token's project if it does not exist yet. */
const createToken = (layout: Layout, options: TeamOptions, terms: tokens.TokenRequest) =>
  invokeForTeam(layout, options, tokens.createToken, terms, { makesProject: true })

function newTokenOutput(value: tokens.IssuedToken): Output {
  console.error(`Made the ${value.scope} token ${value.id}. It is shown this once:`)
  return { value, text: value.token }
}

type TokenFields = TeamOptions & tokens.TokenRequest & { origin?: string[]; ip?: string[] }

export const create = standalone<TokenFields>(async (layout, input) => {
  const terms = { ...input, origins: input.origin, ranges: input.ip }
  return newTokenOutput(await createToken(layout, input, terms))
})

export const rotate = standalone<TeamOptions & { id: string }>(async (layout, input) =>
  newTokenOutput(await invokeForTeam(layout, input, tokens.rotateToken, input)),
)

export const revokeAll = standalone<TeamOptions>(async (layout, input) => {
  if (input.remote)
    throw new PinloopError(
      'invalid',
      'Revoking all tokens would end this one first. Do it on the server.',
    )
  const listed = await invokeForTeam(layout, input, tokens.listTokens, {})
  const value = []
  for (const { id } of listed.tokens.filter(({ revokedAt }) => !revokedAt))
    value.push(await invokeForTeam(layout, input, tokens.revokeToken, { id }))
  ensureStateFolder(layout.stateDir)
  replaceTokens(layout.stateDir)
  return {
    value,
    text: `Revoked ${plural(value.length, 'token')}, and replaced .pinloop/token and the pairing link.`,
  }
})

export const revoke = standalone<TeamOptions & { id: string }>(async (layout, input) => {
  const value = await invokeForTeam(layout, input, tokens.revokeToken, input)
  return { value, text: `Revoked ${value.id}.` }
})

export const list = standalone<TeamOptions>(async (layout, input) => {
  const { tokens: value } = await invokeForTeam(layout, input, tokens.listTokens, {})
  const rows = value.map((it) => [
    it.id,
    it.scope,
    brief(it.label, 30),
    tokenStatus(it),
    it.expiresAt?.slice(0, 16).replace('T', ' ') ?? 'never',
    brief([...it.origins, ...it.ranges].join(' ')),
    it.addresses.at(-1)?.address ?? '',
  ])
  const header = ['ID', 'SCOPE', 'LABEL', 'STATE', 'EXPIRES (UTC)', 'BOUND TO', 'NEWEST ADDRESS']
  return { value, text: rows.length > 0 ? table(header, rows) : 'No tokens.' }
})

export const invite = standalone<TokenFields & { page?: string }>(async (layout, input) => {
  const { server, remote } = loadConfig(layout)
  const home = input.remote ? remote?.url : server.url
  const page = input.page ?? (home && `${mountOf(home)}/`)
  if (!page || !/^https?:/.test(page) || !URL.canParse(page))
    throw new PinloopError(
      'invalid',
      'Give the address that the link opens: --page https://staging.example.com, or "server.url" in pinloop.config.json for the inbox.',
    )
  const link = new URL(page)
  const origins = [link.origin, ...(input.origin ?? [])]
  const terms = { ...input, scope: 'invitation' as const, origins }
  const { token, ...value } = await createToken(layout, input, terms)
  link.hash = `${INVITATION_KEY}=${token}`
  console.error(
    `Anyone with this link can join as a reviewer until ${value.expiresAt}. End it with: pinloop token revoke ${value.id}`,
  )
  return { value: { ...value, token, url: link.href }, text: link.href }
})

type EraseFields = TeamOptions & { reporter?: string; all?: boolean; yes?: boolean }

export const erase = standalone<EraseFields>(async (layout, input) => {
  const { reporter, all, yes, project = DEFAULT_PROJECT } = input
  if (!reporter === !all)
    throw new PinloopError('invalid', 'Give --reporter with an id or an email address, or --all.')
  if (loadConfig(layout).remote && !input.remote && !teamDatabase())
    throw new PinloopError(
      'invalid',
      "This checkout has only a copy of the team's feedback. To erase it on the server, add --remote.",
    )
  const what = reporter
    ? `all that ${brief(reporter, 320)} wrote`
    : `all feedback of the project "${brief(project)}"`
  if (!yes && !(await confirm(`Erase ${what}, with its pictures? This cannot be undone.`)))
    throw new PinloopError('failed', 'Nothing was erased. To erase without being asked, add --yes.')
  const request = reporter ? { reporter } : { project }
  const value = await invokeForTeam(layout, input, erasure.eraseFeedback, request)
  return {
    value,
    text: `Erased ${plural(value.annotations, 'annotation')}, and ${value.replies} of the replies in others.`,
  }
})
