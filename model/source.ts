import * as z from 'zod'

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

export type Source = z.output<typeof sourceSchema>
