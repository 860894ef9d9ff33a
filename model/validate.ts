import type * as z from 'zod'
import { PinloopError } from './error.ts'
import { oneLine } from './text.ts'

/** Otherwise a list of a million wrong values would fill the memory with a problem for each. */
const FIRST_PROBLEM: object = { abortEarly: true }

/** The first thing wrong with a value, in one line that names its place. */
export function describeProblem(error: z.ZodError): string {
  const [issue] = error.issues
  const place = issue?.path.length ? `${issue.path.join('.')}: ` : ''
  return oneLine(`${place}${issue?.message ?? error.message}`)
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const result = schema.safeParse(value, FIRST_PROBLEM)
  if (!result.success) throw new PinloopError('invalid', describeProblem(result.error))
  return result.data
}
