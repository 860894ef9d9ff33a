import type { PromptResponse, SessionUpdate, ToolCallUpdate } from '@agentclientprotocol/sdk'
import * as z from 'zod'
import type { Usage } from '../../../model/runs/task.ts'
import type { DriverContext } from '../agent.ts'
import { toolCallPaths } from './permissions.ts'

// The Agent Client Protocol has no stable field for a turn's token counts. These are the two forms that agents send.
const usageSchema = z.object({ inputTokens: z.number(), outputTokens: z.number() })
const tokenCountSchema = z
  .object({ input_tokens: z.number(), output_tokens: z.number() })
  .transform((it) => ({ inputTokens: it.input_tokens, outputTokens: it.output_tokens }))
const countsSchema = z.union([
  z.object({ usage: usageSchema }).transform(({ usage }) => usage),
  z
    .object({ _meta: z.object({ quota: z.object({ token_count: tokenCountSchema }) }) })
    .transform(({ _meta }) => _meta.quota.token_count),
])

export type Transcript = {
  addUpdate: (update: SessionUpdate) => void
  /** Merges a partial tool call with its earlier updates. A permission request may carry only the changed fields. */
  mergeToolCall: (toolCall: ToolCallUpdate) => ToolCallUpdate
  /** Reports the agent's final token counts, and returns the text that it wrote after its last tool call. */
  end: (response: PromptResponse) => string
}

/** Tracks an agent's messages, tool calls and token usage during one turn, and writes them to the task's log. */
export function createTranscript(context: DriverContext, log: (text: string) => void): Transcript {
  const toolCalls = new Map<string, ToolCallUpdate>()
  let lastMessage = ''
  let spent: Usage | undefined

  function mergeToolCall(toolCall: ToolCallUpdate): ToolCallUpdate {
    const given = Object.entries(toolCall).filter(([, value]) => value !== null)
    const merged = { ...toolCalls.get(toolCall.toolCallId), ...Object.fromEntries(given) }
    toolCalls.set(toolCall.toolCallId, merged as ToolCallUpdate)
    return merged as ToolCallUpdate
  }

  function recordToolCall(update: ToolCallUpdate): void {
    const toolCall = mergeToolCall(update)
    if (update.status !== 'completed' && update.status !== 'failed') return
    const { kind, title, status } = toolCall
    const activity = `${kind ?? 'tool'} ${toolCallPaths(toolCall, context.worktree).join(', ') || title}`
    context.onActivity(activity)
    log(`\n${activity}${status === 'failed' ? ' (failed)' : ''}\n`)
  }

  return {
    mergeToolCall,
    addUpdate(update) {
      if (update.sessionUpdate === 'agent_message_chunk' && update.content.type === 'text') {
        lastMessage += update.content.text
        log(update.content.text)
      } else if (update.sessionUpdate === 'tool_call') {
        lastMessage = ''
        // Check spending limits only as a tool call starts, so an agent's last usage report cannot abort finished work.
        if (spent) context.onSpent(spent, false)
        recordToolCall(update)
      } else if (update.sessionUpdate === 'tool_call_update') {
        recordToolCall(update)
      } else if (update.sessionUpdate === 'usage_update') {
        const dollars = update.cost?.currency === 'USD' ? update.cost.amount : undefined
        spent = { inputTokens: update.used, outputTokens: 0, dollars }
        context.onSpent(spent, true)
      }
    },
    end(response) {
      const counts = countsSchema.safeParse(response).data
      if (counts) context.onSpent({ ...spent, ...counts }, true)
      log('\n')
      return lastMessage
    },
  }
}
