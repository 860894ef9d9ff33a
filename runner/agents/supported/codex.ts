import { writeFile } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { execa } from 'execa'
import * as z from 'zod'
import type { AgentSettings } from '../../../model/config/agent.ts'
import { PinloopError } from '../../../model/error.ts'
import { ACCESS, type Task } from '../../../model/runs/task.ts'
import { oneLine, shorten } from '../../../model/text.ts'
import { AgentUnavailableError, type DriverContext, type DriverFactory } from '../agent.ts'
import { resultJsonSchema, parseJson, extractResult } from '../parse-result.ts'
import { limitError } from '../limits.ts'
import { exchangeLines, runAgentProcess, unsetVariables } from '../agent-process.ts'
import { classifyModelError } from '../model-errors.ts'

/** Codex's sandbox confines only shell commands. These settings turn off everything that would bypass or widen it. */
const SANDBOX_CONFIG = {
  approval_policy: 'never',
  web_search: 'disabled',
  'sandbox_workspace_write.network_access': false,
  'sandbox_workspace_write.writable_roots': [],
  'sandbox_workspace_write.exclude_slash_tmp': true,
  'sandbox_workspace_write.exclude_tmpdir_env_var': true,
}
const OUTSIDE_FEATURES = 'apps plugins hooks browser_use computer_use image_generation'
const FILE_FEATURES = 'shell_tool unified_exec view_image'

const eventSchema = z.object({
  type: z.string(),
  error: z.object({ message: z.string() }).optional(),
  usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).optional(),
  item: z
    .object({
      type: z.string(),
      text: z.string(),
      message: z.string(),
      command: z.string(),
      changes: z.array(z.object({ path: z.string() })),
    })
    .partial()
    .optional(),
})

/** Lists the user's Codex MCP servers. They run outside the sandbox, and can be disabled only one by one, by name. */
async function listMcpServers(
  executable: string,
  { worktree, signal, hiddenVariables }: DriverContext,
): Promise<string[]> {
  const { stdout, stderr } = await execa(executable, ['mcp', 'list', '--json'], {
    cwd: worktree,
    env: unsetVariables(hiddenVariables),
    stdin: 'ignore',
    cancelSignal: signal,
    reject: false,
  })
  const servers = z.array(z.object({ name: z.string() })).safeParse(parseJson(stdout ?? '')).data
  if (servers) return servers.map(({ name }) => name)
  throw new AgentUnavailableError(
    `Codex could not list its MCP servers: ${shorten(oneLine(stderr ?? ''), 300)}`,
  )
}

async function buildFlags(
  executable: string,
  { role, picture }: Task,
  context: DriverContext,
  { model, maxTokens }: AgentSettings,
): Promise<string[]> {
  const access = ACCESS[role]
  const schemaFile = join(context.tempFolder, 'answer.schema.json')
  await writeFile(schemaFile, JSON.stringify(resultJsonSchema(role, { strict: true })))
  const features = `${OUTSIDE_FEATURES} ${access === 'none' ? FILE_FEATURES : ''}`.match(/\S+/g)
  const turnedOff = [
    ...(features ?? []).map((name) => `features.${name}`),
    ...(await listMcpServers(executable, context)).map((name) => `mcp_servers.${name}.enabled`),
  ]
  const config = {
    ...SANDBOX_CONFIG,
    ...Object.fromEntries(turnedOff.map((key) => [key, false])),
    ...(maxTokens && {
      'features.rollout_budget.enabled': true,
      'features.rollout_budget.limit_tokens': maxTokens,
      'features.rollout_budget.reminder_at_remaining_tokens': [],
    }),
  }
  return [
    ['exec', '--json', '--ephemeral', '--ignore-rules'],
    picture ? [`--image=${picture}`] : [],
    ['--sandbox', access === 'edit' ? 'workspace-write' : 'read-only'],
    // An agent that only triages feedback runs in an empty folder that is not a git repository.
    access === 'none' ? ['--skip-git-repo-check'] : [],
    ...Object.entries(config).map(([key, value]) => ['-c', `${key}=${JSON.stringify(value)}`]),
    model ? [`--model=${model}`] : [],
    ['--output-schema', schemaFile, '-'],
  ].flat()
}

export const codexDriver: DriverFactory = (executable, settings, identity) => {
  return async (task, context) => {
    const { worktree } = context
    let lastMessage = ''
    let problem: string | undefined
    function onLine(line: string): string[] {
      const event = eventSchema.safeParse(parseJson(line)).data
      if (!event) return [line]
      const { type, item = {}, usage, error } = event
      // Only `turn.failed` counts as a failure, because Codex also sends warnings as items of the type "error".
      if (type === 'turn.failed') problem = error?.message ?? 'It gave no reason.'
      const spent = usage && { inputTokens: usage.input_tokens, outputTokens: usage.output_tokens }
      if (spent) context.onSpent(spent, true)
      if (type !== 'item.completed') return error ? [error.message] : []
      if (item.type === 'agent_message') lastMessage = item.text ?? ''
      const edited = item.changes?.map(({ path }) => relative(worktree, resolve(worktree, path)))
      const activity = item.command ?? (edited && `Edit ${edited.join(', ')}`)
      if (activity) context.onActivity(activity)
      return [activity ? shorten(activity, 400) : (item.text ?? item.message ?? [])].flat()
    }
    const command = [executable, ...(await buildFlags(executable, task, context, settings))]
    const failure = await runAgentProcess({ command }, context, exchangeLines(task.prompt, onLine))
    if (problem && settings.maxTokens && /budget/i.test(problem))
      throw limitError('maxTokens', settings)
    if (problem) throw classifyModelError(identity, problem)
    if (failure) throw new PinloopError('failed', failure)
    return extractResult(identity.title, lastMessage)
  }
}
