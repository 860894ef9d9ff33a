// Scripted GitHub and Linear servers. `trouble` can replace a response with a failure, before or after
// the request takes effect.
import { writeFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { packageSet } from './package-sets.ts'
import { ROOT } from './paths.ts'
import { service } from './team.ts'

async function tracker(perform, trouble) {
  const state = { issues: [], comments: [], labels: [] }
  return {
    ...state,
    ...(await service((request) => trouble(request, () => perform(request, state)))),
  }
}

const calm = (_, answer) => answer()

export const github = (trouble = calm) =>
  tracker(({ method, url, json }, { issues, comments }) => {
    const list = url.includes('comments') ? comments : issues
    if (method === 'GET') return [200, list]
    const number = list.length + 1
    list.push({ ...json(), number, path: url, html_url: `https://github.test/issues/${number}` })
    return [201, list.at(-1)]
  }, trouble)

export const linear = (trouble = calm) =>
  tracker(({ json }, { issues, comments, labels }) => {
    const { query, variables } = json()
    if (query.startsWith('query')) {
      const data = {
        teams: { nodes: [{ id: 'team-id' }] },
        issueLabels: { nodes: [{ id: 'bug-id', name: 'Bug', isGroup: false, team: null }] },
        issues: { nodes: issues.filter(({ id }) => variables.issues.id.in.includes(id)) },
        comments: { nodes: comments.filter(({ id }) => id === variables.comments.id.eq) },
      }
      return [200, { data }]
    }
    const list = { Issue: issues, Comment: comments, Label: labels }[
      /mutation (\w+)/.exec(query)[1]
    ]
    list.push({
      id: 'new-label',
      ...variables.input,
      url: 'https://linear.test/ENG-1',
      trashed: null,
    })
    return [200, { data: { made: { it: list.at(-1) } } }]
  }, trouble)

/** Type-checks values against the types that the services publish, and returns TypeScript's errors. */
export async function checkAgainstPublishedTypes(values: [type: string, value: unknown][]) {
  const file = join(packageSet('services'), 'node_modules', `check-${process.pid}.mts`)
  const lines = values.map(([type, value]) => `void (${JSON.stringify(value)} satisfies ${type})`)
  writeFileSync(
    file,
    `import type { operations } from '@octokit/openapi-types'
    import type { LinearDocument as Linear } from '@linear/sdk'
    import type { IncomingWebhookSendArguments as Slack } from '@slack/webhook'
    import type { KnownBlock } from '@slack/types'
    type Body<Name extends keyof operations> = operations[Name] extends { requestBody: { content: { 'application/json': infer It } } } ? It : never
    ${lines.join('\n')}`,
  )
  const flags = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    file,
  ]
  const { stdout } = await execa('tsc', flags, {
    preferLocal: true,
    cwd: ROOT,
    reject: false,
  }).finally(() => rmSync(file))
  return stdout
}
