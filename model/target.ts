import * as z from 'zod'
import { LIMITS } from './limits.ts'

const name = z.string().max(1000)
const position = z.int().positive().nullable()

export const sourceSchema = z.object({
  /** From the git root (Vite's root where there is none), with forward slashes. */
  filePath: name.min(1),
  /** Line and column count from 1 and point at the `<`. */
  lineNumber: position,
  columnNumber: position,
  /** The component in whose body that JSX stands. */
  componentName: name.nullable(),
  /** False where the position is a guess. */
  exact: z.boolean().default(true),
})

export const targetSchema = z.object({
  source: sourceSchema.nullable(),
  /** The project's JSX that made the element, then each owner's call site. */
  sourceStack: z.array(sourceSchema).max(LIMITS.framesPerTarget),
  /** Owners, nearest first. */
  componentPath: z.array(name).max(LIMITS.framesPerTarget),
  element: z.object({
    tagName: name,
    text: z.string().max(5000),
    html: z.string().max(20_000),
    selector: z.string().max(5000),
  }),
  /** What tells the element from its look-alikes: the React keys above it, nearest first. */
  anchor: z.object({ keys: z.array(name).max(LIMITS.framesPerTarget) }).optional(),
})

export type Source = z.output<typeof sourceSchema>
export type Target = z.output<typeof targetSchema>
