import * as z from 'zod'
import type { Destination } from '../../model/config/server.ts'
import type { Issue } from '../../model/team/delivery.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { DeliveryError, toDeliveryError, sendRequest, type OutgoingReport } from './sender.ts'
import { issueBodyOf, labelsOf, issueTitleOf, type Links } from './issue-text.ts'

const WRONG_REQUEST = /invalid.input|INPUT_ERROR|GRAPHQL_VALIDATION_FAILED/i
const PRIORITIES = { critical: 1, high: 2, normal: 3, low: 4 }

const QUERIES = {
  survey: `query Survey($teams: TeamFilter, $labels: IssueLabelFilter, $issues: IssueFilter, $comments: CommentFilter) {
    teams(filter: $teams, first: 1) { nodes { id } }
    issueLabels(filter: $labels, first: 100) { nodes { id name isGroup team { id } } }
    issues(filter: $issues, first: 2, includeArchived: true) { nodes { id url trashed } }
    comments(filter: $comments, first: 1, includeArchived: true) { nodes { id } }
  }`,
  label:
    'mutation Label($input: IssueLabelCreateInput!) { made: issueLabelCreate(input: $input) { it: issueLabel { id } } }',
  issue:
    'mutation Issue($input: IssueCreateInput!) { made: issueCreate(input: $input) { it: issue { id url } } }',
  comment:
    'mutation Comment($input: CommentCreateInput!) { made: commentCreate(input: $input) { it: comment { id } } }',
}

type Answer = { data?: unknown; errors?: unknown }

const entity = z.object({ id: z.string() })
const nodes = <Node extends z.ZodType>(node: Node) => z.object({ nodes: z.array(node) })
const lookupSchema = z.object({
  teams: nodes(entity),
  issueLabels: nodes(
    entity.extend({ name: z.string(), isGroup: z.boolean(), team: entity.nullable() }),
  ),
  issues: nodes(entity.extend({ url: z.string(), trashed: z.boolean().nullable() })),
  comments: nodes(entity),
})
const createdSchema = z.object({
  made: z.object({ it: entity.extend({ url: z.string().default('') }) }),
})

/**
 * Creates a Linear issue for a report, or comments on the issue of a similar report. Every attempt gives Linear the
 * same id for the post, so a retry finds an earlier post instead of duplicating it.
 */
export async function sendToLinear(
  { api, team, token }: Destination & { type: 'linear' },
  report: OutgoingReport,
  links: Links,
): Promise<Issue> {
  const { annotation, delivery } = report
  const { id } = delivery
  async function call(query: string, variables: object): Promise<unknown> {
    const headers = { authorization: readSecret(token), 'content-type': 'application/json' }
    const body = JSON.stringify({ query, variables })
    const response = await sendRequest(api, { method: 'POST', headers, body })
    const { data, errors } = (response.status === 200 ? JSON.parse(response.text) : {}) as Answer
    if (data && !errors) return data
    // Linear uses one HTTP status for rate limits, bad keys and bad requests, so only the body tells them apart.
    const isForbidden = query === QUERIES.label && /forbidden/i.test(response.text)
    throw toDeliveryError(response, isForbidden || WRONG_REQUEST.test(response.text))
  }
  const create = async (query: string, input: object): Promise<{ id: string; url: string }> =>
    createdSchema.parse(await call(query, { input })).made.it

  const names = labelsOf(annotation)
  const found = lookupSchema.parse(
    await call(QUERIES.survey, {
      teams: /^[\da-f-]{36}$/i.test(team) ? { id: { eq: team } } : { key: { eqIgnoreCase: team } },
      labels: { or: [...names, id].map((name) => ({ name: { eqIgnoreCase: name } })) },
      issues: { id: { in: [id, report.issue?.id ?? id] } },
      comments: { id: { eq: id } },
    }),
  )
  const existing = found.issues.nodes.find((it) => it.id === id)
  if (existing) return { id, url: existing.url, isNew: true }
  const issue = found.issues.nodes.some(({ trashed }) => !trashed) ? report.issue : undefined
  if (issue) {
    if (found.comments.nodes.length === 0)
      await create(QUERIES.comment, { id, issueId: issue.id, body: issueBodyOf(report, links) })
    return { ...issue, isNew: false }
  }

  const teamId = found.teams.nodes[0]?.id
  if (!teamId) throw new DeliveryError(`Linear has no team "${team}".`, 'refused')
  const labelIds: string[] = []
  for (const name of names) {
    const known = found.issueLabels.nodes.find(
      (it) => it.name.toLowerCase() === name && !it.isGroup && (it.team?.id ?? teamId) === teamId,
    )
    // If the API key may not create labels, the issue is created without the label.
    const label =
      known ??
      (await create(QUERIES.label, { name, teamId }).catch((error: unknown) => {
        if (!(error instanceof DeliveryError && error.kind === 'final')) throw error
      }))
    if (label) labelIds.push(label.id)
  }
  const { url } = await create(QUERIES.issue, {
    id,
    teamId,
    title: issueTitleOf(annotation),
    description: issueBodyOf({ ...report, issue: undefined }, links),
    labelIds,
    priority: annotation.triage && PRIORITIES[annotation.triage.urgency],
  })
  return { id, url, isNew: true }
}
