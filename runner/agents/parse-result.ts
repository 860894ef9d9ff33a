import * as z from 'zod'
import { debugError } from '../../model/debug.ts'
import { isError, PinloopError } from '../../model/error.ts'
import { resultSchema, type Result, type Role } from '../../model/runs/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { describeProblem } from '../../model/validate.ts'

/** Only this many characters at the end of an agent's message are searched for the result, to bound the time. */
const SEARCHED_CHARACTERS = 64_000

export function parseJson(text: string): unknown {
  try {
    // Nulls are dropped, because a model with a strict output schema sends null for each optional field it omits.
    return JSON.parse(text, (_, value: unknown) => value ?? undefined)
  } catch (error) {
    return isError(error, 'SyntaxError') ? undefined : debugError(error)
  }
}

export function toResult(answer: unknown): Result {
  const parsed = resultSchema.safeParse(answer)
  if (parsed.success) return parsed.data
  const problem = describeProblem(parsed.error)
  throw new PinloopError('failed', `The agent's answer is not a result (${problem}).`)
}

export function noResultError(agent: string, message: string): PinloopError {
  const quote = message.trim() && ` It said: ${shorten(oneLine(message), 300)}`
  return new PinloopError('failed', `${agent} ended without a result.${quote}`)
}

/** Extracts the JSON result from a model's last message, which may have prose or a code fence around it. */
export function extractResult(agent: string, message: string): Result {
  const text = message.slice(-SEARCHED_CHARACTERS)
  const starts = [...text.matchAll(/\{\s*"(outcome|summary|followUps|triage)"/g)].slice(-10)
  const ends = [...text.matchAll(/\}/g)].slice(-20)
  for (const start of starts.toReversed()) {
    for (const end of ends) {
      const answer = parseJson(text.slice(start.index, end.index + 1))
      if (answer) return toResult(answer)
    }
  }
  throw noResultError(agent, message)
}

/** Returns the JSON Schema of a task's result. With `strict`, optional fields are required but nullable. */
export function resultJsonSchema(role: Role, { strict = false } = {}): object {
  const roleSchema =
    role === 'triage'
      ? resultSchema.omit({ followUps: true }).required()
      : resultSchema.omit({ triage: true })
  const { $schema: _dialect, ...schema } = z.toJSONSchema(roleSchema, {
    override({ jsonSchema }) {
      const { properties, required = [] } = jsonSchema
      if (!strict || !properties) return
      for (const [name, field] of Object.entries(properties)) {
        if (!required.includes(name) && typeof field === 'object')
          properties[name] = { anyOf: [field, { type: 'null' }] }
      }
      jsonSchema.required = Object.keys(properties)
    },
  })
  return schema
}
