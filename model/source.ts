import * as z from 'zod'

const name = z.string().max(1000)
const position = z.int().positive().nullable()

export const sourceSchema = z.object({
  /** The path from the git root (or from Vite's root, outside git), with forward slashes. */
  filePath: name.min(1),
  /** Line and column count from 1, and point at the `<` of the JSX element. */
  lineNumber: position,
  columnNumber: position,
  /** The name of the component whose body contains the JSX. */
  componentName: name.nullable(),
  /** False if the source position is a guess. */
  exact: z.boolean().default(true),
})

export type Source = z.output<typeof sourceSchema>
