import * as z from 'zod'
import { CATEGORIES } from '../enums.ts'

export const URGENCIES = ['low', 'normal', 'high', 'critical'] as const

/** A language model's assessment of a report. */
export const triageSchema = z.object({
  category: z.enum(CATEGORIES),
  urgency: z.enum(URGENCIES),
  reasons: z.array(z.string()),
  files: z.array(z.string()),
  css: z.string().optional(),
})

export const storedTriageSchema = triageSchema.extend({ agent: z.string() })

export type Triage = z.output<typeof storedTriageSchema>
