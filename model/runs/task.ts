import * as z from 'zod'
import type { Annotation } from '../annotations/annotation.ts'
import type { Edit } from './edit.ts'
import { triageSchema } from '../annotations/triage.ts'

export const ROLES = ['feature-editor', 'code', 'general', 'triage'] as const
export type Role = (typeof ROLES)[number]

/** The file access that an agent has in each role. */
export const ACCESS = {
  'feature-editor': 'edit',
  code: 'edit',
  general: 'read',
  triage: 'none',
} as const satisfies Record<Role, string>

export type Access = (typeof ACCESS)[Role]

/** One call of an agent for one item. */
export type Task = {
  role: Role
  prompt: string
  annotation?: Annotation
  edit?: Edit
  /** The path of the note's screenshot, relative to the agent's working directory. */
  picture?: string
}

export const resultSchema = z.object({
  outcome: z.enum(['done', 'question', 'conflict', 'declined', 'acknowledged']),
  summary: z.string(),
  followUps: z.array(z.object({ note: z.string(), file: z.string().optional() })).optional(),
  triage: triageSchema.optional(),
})

export type Result = z.output<typeof resultSchema>

/** The tokens and money that a task used, if the agent reports them. */
export const usageSchema = z.object({
  inputTokens: z.number().nonnegative(),
  outputTokens: z.number().nonnegative(),
  dollars: z.number().nonnegative().optional(),
})

export type Usage = z.output<typeof usageSchema>
