import { basename, relative, resolve } from 'node:path'
import * as z from 'zod'
import type { AgentSettings } from '../../../model/config/agent.ts'
import { PinloopError } from '../../../model/error.ts'
import { ACCESS, type Result, type Task, type Usage } from '../../../model/runs/task.ts'
import { shorten } from '../../../model/text.ts'
import { addUsage } from '../../../model/runs/usage.ts'
import type { AgentIdentity, DriverContext, DriverFactory } from '../agent.ts'
import { resultJsonSchema, noResultError, parseJson, toResult } from '../parse-result.ts'
import { limitError } from '../limits.ts'
import { inlinePictures } from '../inline-pictures.ts'
import { exchangeLines, runAgentProcess } from '../agent-process.ts'
import { classifyModelError } from '../model-errors.ts'
import { listSecretFiles } from '../secret-files.ts'

const TOOLS = { edit: 'Read,Edit,Write,Glob,Grep', read: 'Read,Glob,Grep', none: '' }

const countsSchema = z.record(z.string(), z.unknown()).optional()

const resultEventSchema = z.object({
  type: z.literal('result'),
  subtype: z.string().optional(),
  // A failed API call still has the subtype "success", so only `is_error` shows the failure.
  is_error: z.boolean(),
  api_error_status: z.number().optional(),
  result: z.string().default(''),
  structured_output: z.unknown().optional(),
  total_cost_usd: z.number().optional(),
  usage: countsSchema,
})

const blockSchema = z
  .object({
    text: z.string(),
    name: z.string(),
    input: z.looseObject({ file_path: z.unknown().optional() }),
    is_error: z.boolean(),
    content: z.unknown(),
  })
  .partial()
  .catch({})

const messageEventSchema = z.object({
  message: z.object({
    id: z.string().optional(),
    content: z.array(blockSchema),
    usage: countsSchema,
  }),
})

type ResultEvent = z.output<typeof resultEventSchema>

/** Returns flags that limit Claude Code to file tools inside the worktree, with no shell and no MCP servers. */
function buildFlags(
  { role }: Task,
  { model, maxDollars }: AgentSettings,
  secrets: string[],
): string[] {
  return [
    ['--print', '--verbose'],
    ['--input-format', 'stream-json', '--output-format', 'stream-json'],
    ['--permission-mode', 'acceptEdits'],
    ['--permission-prompts', 'none'],
    [`--tools=${TOOLS[ACCESS[role]]}`],
    // `--restricted` ignores the user's own deny rules, so `.env` files are denied here. `Read` covers searches too.
    secrets.map((path) => `--disallowedTools=Read(**/${basename(path).replace(/[^\w.-]/g, '?')})`),
    ['--restricted', '--strict-mcp-config', '--no-session-persistence'],
    ['--json-schema', JSON.stringify(resultJsonSchema(role))],
    model ? [`--model=${model}`] : [],
    maxDollars ? [`--max-budget-usd=${maxDollars}`] : [],
  ].flat()
}

async function buildInput(task: Task, context: DriverContext): Promise<string> {
  const images = (await inlinePictures(task, context)).map(({ mimeType, data }) => ({
    type: 'image',
    source: { type: 'base64', media_type: mimeType, data },
  }))
  const content = [...images, { type: 'text', text: task.prompt }]
  // Without `client_composed`, Claude Code would expand an `@path` in a note into the contents of that file.
  return `${JSON.stringify({ type: 'user', client_composed: true, message: { role: 'user', content } })}\n`
}

/** Summarises one block of a Claude Code message for the log. Raw events are too long, as they contain whole files. */
function toLogLine(block: z.output<typeof blockSchema>): string | [] {
  const { text, name, input = {}, is_error: isError, content = '' } = block
  if (name) return `${name} ${shorten(JSON.stringify(input), 400)}`
  return isError ? `  failed: ${shorten(JSON.stringify(content), 400)}` : (text ?? [])
}

function toUsage(counts: Record<string, unknown>, dollars?: number): Usage {
  const count = (...names: string[]): number =>
    names.reduce((sum, name) => sum + (Number(counts[`${name}_tokens`]) || 0), 0)
  return {
    inputTokens: count('input', 'cache_creation_input', 'cache_read_input'),
    outputTokens: count('output'),
    dollars,
  }
}

function readResultEvent(
  event: ResultEvent,
  identity: AgentIdentity,
  settings: AgentSettings,
): Result {
  if (event.structured_output) return toResult(event.structured_output)
  if (event.subtype === 'error_max_budget_usd') throw limitError('maxDollars', settings)
  if (!event.is_error) throw noResultError(identity.title, event.result)
  throw classifyModelError(identity, event.result || (event.subtype ?? ''), event.api_error_status)
}

export const claudeCodeDriver: DriverFactory = (executable, settings, identity) => {
  return async (task, context) => {
    const { worktree } = context
    // Claude Code repeats a message's token counts with each of its blocks, so usage is stored by message id.
    const usageByMessage = new Map<string, Usage>()
    let last: ResultEvent | undefined
    function onLine(line: string): string[] {
      const event = parseJson(line)
      if (event === undefined) return [line]
      last = resultEventSchema.safeParse(event).data ?? last
      const { id, usage, content = [] } = messageEventSchema.safeParse(event).data?.message ?? {}
      for (const { name, input } of content) {
        if (typeof input?.file_path === 'string')
          context.onActivity(`${name} ${relative(worktree, resolve(worktree, input.file_path))}`)
      }
      if (id && usage) {
        const isFinal = content.some(({ name }) => name === 'StructuredOutput')
        const total = [...usageByMessage.set(id, toUsage(usage)).values()].reduce(addUsage)
        if (isFinal || content.some(({ name }) => name)) context.onSpent(total, isFinal)
      }
      return content.flatMap(toLogLine)
    }
    const command = [executable, ...buildFlags(task, settings, await listSecretFiles(worktree))]
    // By default Claude Code retries for three minutes, even after an authentication failure.
    const env = { CLAUDE_CODE_MAX_RETRIES: process.env.CLAUDE_CODE_MAX_RETRIES ?? '3' }
    const communicate = exchangeLines(await buildInput(task, context), onLine)
    const failure = await runAgentProcess({ command, env }, context, communicate)
    if (last?.usage) context.onSpent(toUsage(last.usage, last.total_cost_usd), true)
    if (last) return readResultEvent(last, identity, settings)
    throw failure ? new PinloopError('failed', failure) : noResultError(identity.title, '')
  }
}
