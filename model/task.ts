import * as z from 'zod'
import type { Annotation } from './annotation.ts'
import type { Edit } from './edit.ts'

export type Role = 'feature-editor' | 'code' | 'general' | 'triage'

/** One call of an agent for one item. */
export type Task = { role: Role; prompt: string; annotation?: Annotation; edit?: Edit }

export const resultSchema = z.object({
  outcome: z.enum(['done', 'question', 'conflict', 'declined', 'acknowledged']),
  summary: z.string(),
  followUps: z.array(z.object({ note: z.string(), file: z.string().optional() })).optional(),
})

export type Result = z.output<typeof resultSchema>

/** What a task cost, where the agent reports it. */
export const usageSchema = z.object({
  inputTokens: z.number().nonnegative(),
  outputTokens: z.number().nonnegative(),
  dollars: z.number().nonnegative().optional(),
})

export type Usage = z.output<typeof usageSchema>
