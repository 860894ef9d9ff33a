import * as z from 'zod'
import { CATEGORIES } from '../enums.ts'

/** A language model's assessment of an incoming note: its category, its urgency and the files that it concerns. */
export const triageSchema = z.object({
  category: z.enum(CATEGORIES),
  urgency: z.enum(['low', 'normal', 'high', 'critical']),
  reasons: z.array(z.string()),
  files: z.array(z.string()),
  css: z.string().optional(),
})

export const storedTriageSchema = triageSchema.extend({ agent: z.string() })

export type Triage = z.output<typeof storedTriageSchema>
