import * as z from 'zod'
import type { Annotation } from './annotation.ts'

export type Role = 'feature-editor' | 'code' | 'general' | 'triage'

/** One call of an agent for one item. */
export type Task = { role: Role; prompt: string; annotation?: Annotation }

export const resultSchema = z.object({
  outcome: z.enum(['done', 'question', 'conflict', 'declined', 'acknowledged']),
  summary: z.string(),
  followUps: z.array(z.object({ note: z.string(), file: z.string().optional() })).optional(),
})

export type Result = z.output<typeof resultSchema>
