import { basename, relative, resolve } from 'node:path'
import * as z from 'zod'
import type { AgentSettings } from '../../model/config/agent.ts'
import { PinloopError } from '../../model/error.ts'
import { ACCESS, type Result, type Task, type Usage } from '../../model/task.ts'
import { shorten } from '../../model/text.ts'
import { addUsage } from '../../model/usage.ts'
import type { Call, Driver } from './agent.ts'
import { answerSchema, noResult, parseJson, toResult } from './answer.ts'
import { stoppedAt } from './limits.ts'
import { inlinePictures } from './picture.ts'
import { byLines, runAgentProcess } from './process.ts'
import { refusalOf, type Identity } from './refusal.ts'
import { listSecretFiles } from './secrets.ts'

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
function flagsFor(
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
    ['--json-schema', JSON.stringify(answerSchema(role))],
    model ? [`--model=${model}`] : [],
    maxDollars ? [`--max-budget-usd=${maxDollars}`] : [],
  ].flat()
}

async function inputFor(task: Task, call: Call): Promise<string> {
  const images = (await inlinePictures(task, call)).map(({ mimeType, data }) => ({
    type: 'image',
    source: { type: 'base64', media_type: mimeType, data },
  }))
  const content = [...images, { type: 'text', text: task.prompt }]
  // Without `client_composed`, Claude Code would expand an `@path` in a note into the contents of that file.
  return `${JSON.stringify({ type: 'user', client_composed: true, message: { role: 'user', content } })}\n`
}

/** Summarises one block of a Claude Code message for the log. Raw events are too long, as they contain whole files. */
function logLinesOf(block: z.output<typeof blockSchema>): string | [] {
  const { text, name, input = {}, is_error: isError, content = '' } = block
  if (name) return `${name} ${shorten(JSON.stringify(input), 400)}`
  return isError ? `  failed: ${shorten(JSON.stringify(content), 400)}` : (text ?? [])
}

function usageOf(counts: Record<string, unknown>, dollars?: number): Usage {
  const count = (...names: string[]): number =>
    names.reduce((sum, name) => sum + (Number(counts[`${name}_tokens`]) || 0), 0)
  return {
    inputTokens: count('input', 'cache_creation_input', 'cache_read_input'),
    outputTokens: count('output'),
    dollars,
  }
}

function interpret(event: ResultEvent, identity: Identity, settings: AgentSettings): Result {
  if (event.structured_output) return toResult(event.structured_output)
  if (event.subtype === 'error_max_budget_usd') throw stoppedAt('maxDollars', settings)
  if (!event.is_error) throw noResult(identity.title, event.result)
  throw refusalOf(identity, event.result || (event.subtype ?? ''), event.api_error_status)
}

export function claudeCodeDriver(
  executable: string,
  settings: AgentSettings,
  identity: Identity,
): Driver {
  return async (task, call) => {
    const { worktree } = call
    // Claude Code repeats a message's token counts in the event of each of its blocks, so usage is stored by message
    // id.
    const answers = new Map<string, Usage>()
    let last: ResultEvent | undefined
    function onLine(line: string): string[] {
      const event = parseJson(line)
      if (event === undefined) return [line]
      last = resultEventSchema.safeParse(event).data ?? last
      const { id, usage, content = [] } = messageEventSchema.safeParse(event).data?.message ?? {}
      for (const { name, input } of content) {
        if (typeof input?.file_path === 'string')
          call.onActivity(`${name} ${relative(worktree, resolve(worktree, input.file_path))}`)
      }
      if (id && usage) {
        const isFinal = content.some(({ name }) => name === 'StructuredOutput')
        const total = [...answers.set(id, usageOf(usage)).values()].reduce(addUsage)
        if (isFinal || content.some(({ name }) => name)) call.onSpent(total, isFinal)
      }
      return content.flatMap(logLinesOf)
    }
    const command = [executable, ...flagsFor(task, settings, await listSecretFiles(worktree))]
    // By default Claude Code retries for three minutes, even after an authentication failure.
    const env = { CLAUDE_CODE_MAX_RETRIES: process.env.CLAUDE_CODE_MAX_RETRIES ?? '3' }
    const talk = byLines(await inputFor(task, call), onLine)
    const failure = await runAgentProcess({ command, env }, call, talk)
    if (last?.usage) call.onSpent(usageOf(last.usage, last.total_cost_usd), true)
    if (last) return interpret(last, identity, settings)
    throw failure ? new PinloopError('failed', failure) : noResult(identity.title, '')
  }
}
