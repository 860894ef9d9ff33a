import type * as z from 'zod'
import { PinloopError } from './error.ts'
import { oneLine } from './text.ts'

/** Stops Zod at the first problem. Otherwise a list of a million invalid values would fill the memory with issues. */
const FIRST_PROBLEM: object = { abortEarly: true }

/** Formats the first validation issue as one line, with the path of the invalid field. */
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
