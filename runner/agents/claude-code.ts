import { relative, resolve } from 'node:path'
import * as z from 'zod'
import type { AgentConfig } from '../../model/config.ts'
import { PinloopError } from '../../model/error.ts'
import { resultSchema, type Result, type Task, type Usage } from '../../model/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { AgentUnavailableError, parseJsonLine, toResult, type Agent } from './agent.ts'
import { runAgentProcess } from './process.ts'

const resultEventSchema = z.object({
  type: z.literal('result'),
  // An API failure still has the subtype "success", so only this field tells.
  is_error: z.boolean(),
  api_error_status: z.number().nullish(),
  result: z.string().nullish(),
  structured_output: z.unknown().optional(),
  total_cost_usd: z.number().optional(),
  usage: z.record(z.string(), z.unknown()).optional(),
})

const messageEventSchema = z.object({
  message: z.object({ content: z.array(z.unknown()) }),
})

const blockSchema = z
  .object({
    text: z.string(),
    name: z.string(),
    input: z.unknown(),
    is_error: z.boolean(),
    content: z.unknown(),
  })
  .partial()

const fileToolSchema = z.object({ name: z.string(), input: z.object({ file_path: z.string() }) })

type ResultEvent = z.output<typeof resultEventSchema>

/** File tools alone, confined to the worktree. It can run no command and reach no MCP server. */
function flagsFor({ role }: Task, model: string | undefined): string[] {
  const mayEdit = role === 'code' || role === 'feature-editor'
  const { $schema: _dialect, ...answerSchema } = z.toJSONSchema(resultSchema)
  return [
    ['--print', '--verbose'],
    ['--output-format', 'stream-json'],
    ['--permission-mode', 'acceptEdits'],
    ['--permission-prompts', 'none'],
    ['--tools', mayEdit ? 'Read,Edit,Write,Glob,Grep' : 'Read,Glob,Grep'],
    ['--restricted', '--strict-mcp-config', '--no-session-persistence'],
    ['--json-schema', JSON.stringify(answerSchema)],
    model ? [`--model=${model}`] : [],
  ].flat()
}

function activitiesIn(event: unknown, worktree: string): string[] {
  const blocks = messageEventSchema.safeParse(event).data?.message.content ?? []
  return blocks
    .flatMap((block) => fileToolSchema.safeParse(block).data ?? [])
    .map(({ name, input }) => `${name} ${relative(worktree, resolve(worktree, input.file_path))}`)
}

/** The events are JSON with whole files in them. The log gets what the agent said and did. */
function logLinesOf(line: string, event: unknown): string[] {
  if (event === undefined) return [line]
  const ended = resultEventSchema.safeParse(event).data
  if (ended) return ended.is_error ? [ended.result ?? ''] : []
  const blocks = messageEventSchema.safeParse(event).data?.message.content ?? []
  return blocks.flatMap((block) => {
    const {
      text,
      name,
      input,
      is_error: isError,
      content,
    } = blockSchema.safeParse(block).data ?? {}
    if (name) return `${name} ${shorten(JSON.stringify(input ?? {}), 400)}`
    return isError ? `  failed: ${shorten(JSON.stringify(content ?? ''), 400)}` : (text ?? [])
  })
}

function usageIn({ usage = {}, total_cost_usd: dollars }: ResultEvent): Usage {
  const count = (...names: string[]): number =>
    names.reduce((sum, name) => sum + (Number(usage[`${name}_tokens`]) || 0), 0)
  return {
    inputTokens: count('input', 'cache_creation_input', 'cache_read_input'),
    outputTokens: count('output'),
    dollars,
  }
}

function interpret(event: ResultEvent): Result {
  const said = shorten(oneLine(event.result ?? ''), 300)
  if (!event.is_error) {
    if (event.structured_output) return toResult(event.structured_output)
    throw new PinloopError('failed', `Claude Code ended without a result. It said: ${said}`)
  }
  if (event.api_error_status === 401 || said.includes('/login')) {
    throw new AgentUnavailableError(
      `Claude Code is not logged in (${said}). Log in with: claude auth login`,
    )
  }
  if (event.api_error_status === 429) {
    throw new AgentUnavailableError(
      `Claude Code has reached its usage limit (${said}). Run again later.`,
    )
  }
  throw new PinloopError('failed', `Claude Code failed: ${said}`)
}

export function claudeCodeAgent(executable: string, { model, timeoutSeconds }: AgentConfig): Agent {
  return {
    name: 'Claude Code',
    async perform(task, workplace) {
      let last: ResultEvent | undefined
      const onLine = (line: string): string[] => {
        const event = parseJsonLine(line)
        last = resultEventSchema.safeParse(event).data ?? last
        activitiesIn(event, workplace.worktree).forEach((activity) =>
          workplace.onActivity(activity),
        )
        return logLinesOf(line, event)
      }
      const command = [executable, ...flagsFor(task, model)]
      // By default it retries for three minutes, even a refused login.
      const env = { CLAUDE_CODE_MAX_RETRIES: process.env.CLAUDE_CODE_MAX_RETRIES ?? '3' }
      const failure = await runAgentProcess(
        { command, env, input: task.prompt, timeoutSeconds, onLine },
        workplace,
      )
      if (last?.usage) workplace.onUsage(usageIn(last))
      if (last) return interpret(last)
      throw new PinloopError('failed', failure ?? 'Claude Code ended without a result.')
    },
  }
}
