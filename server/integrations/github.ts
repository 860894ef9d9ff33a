import * as z from 'zod'
import type { Destination } from '../../model/config/server.ts'
import type { Issue } from '../../model/team/delivery.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { sendRequest, requireSuccess, type HttpResponse, type OutgoingReport } from './sender.ts'
import { issueBodyOf, labelsOf, issueTitleOf, type Links } from './issue-text.ts'

const PAGE_SIZE = 100
/** A retry searches this much further back for its earlier GitHub post, since GitHub's clock may differ from ours. */
const CLOCK_SKEW_MS = 10 * 60 * 1000

const postSchema = z.object({
  number: z.int().optional(),
  html_url: z.string(),
  body: z.string().nullish(),
})

type Post = z.output<typeof postSchema>

/**
 * Creates a GitHub issue for a report, or comments on its cluster's issue. GitHub has no idempotency keys, so each post
 * ends with a hidden marker, which a retry searches for first.
 */
export async function sendToGitHub(
  { api, repository, token }: Destination & { type: 'github' },
  report: OutgoingReport,
  links: Links,
): Promise<Issue> {
  const { annotation, delivery, issue } = report
  const marker = `<!-- pinloop:${delivery.id} -->`
  const headers = {
    accept: 'application/vnd.github+json',
    authorization: `Bearer ${readSecret(token)}`,
    'content-type': 'application/json',
    'user-agent': 'pinloop',
    'x-github-api-version': '2022-11-28',
  }
  const call = (path: string, body?: object): Promise<HttpResponse> =>
    sendRequest(`${api.replace(/\/+$/, '')}/repos/${repository}/${path}`, {
      headers,
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
    })

  const readJson = async (path: string, body?: object): Promise<unknown> =>
    JSON.parse(requireSuccess(await call(path, body)))

  async function findEarlierPost(path: string, query: object): Promise<Post | undefined> {
    const since = new Date(Date.parse(delivery.createdAt) - CLOCK_SKEW_MS)
      .toISOString()
      .replace(/\.\d+/, '')
    for (let page = 1; delivery.attempts > 1; page += 1) {
      const paging = { per_page: `${PAGE_SIZE}`, page: `${page}` }
      const search = new URLSearchParams({ ...query, since, ...paging }).toString()
      const posts = z.array(postSchema).parse(await readJson(`${path}?${search}`))
      const found = posts.find(({ body }) => body?.trimEnd().endsWith(marker))
      if (found || posts.length < PAGE_SIZE) return found
    }
    return undefined
  }
  const toIssue = (post: Post): Issue => ({ id: `${post.number}`, url: post.html_url, isNew: true })
  const textOf = (known?: Issue): string =>
    `${issueBodyOf({ ...report, issue: known }, links)}\n\n${marker}`

  const found = await findEarlierPost('issues', { state: 'all' })
  if (found) return toIssue(found)
  if (issue) {
    if (await findEarlierPost('issues/comments', {})) return { ...issue, isNew: false }
    const response = await call(`issues/${issue.id}/comments`, { body: textOf(issue) })
    // If the GitHub issue of an earlier, similar report was deleted or transferred, a new issue is created below.
    if (![301, 307, 404, 410].includes(response.status)) {
      requireSuccess(response)
      return { ...issue, isNew: false }
    }
  }
  const fields = { title: issueTitleOf(annotation), body: textOf(), labels: labelsOf(annotation) }
  return toIssue(postSchema.parse(await readJson('issues', fields)))
}
