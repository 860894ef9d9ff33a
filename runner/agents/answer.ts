import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { resultSchema, type Result, type Role } from '../../model/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { describeProblem } from '../../model/validate.ts'

/** Only the end of a message is searched, so that a long one costs no more. */
const SEARCHED_CHARACTERS = 64_000

export function parseJson(text: string): unknown {
  try {
    // A model that must give every field gives null for one that it has not.
    return JSON.parse(text, (_, value: unknown) => value ?? undefined)
  } catch {
    return undefined
  }
}

export function toResult(answer: unknown): Result {
  const parsed = resultSchema.safeParse(answer)
  if (parsed.success) return parsed.data
  throw new PinloopError(
    'failed',
    `The agent's answer is not a result (${describeProblem(parsed.error)}).`,
  )
}

export function noResult(agent: string, said: string): PinloopError {
  const words = said.trim() && ` It said: ${shorten(oneLine(said), 300)}`
  return new PinloopError('failed', `${agent} ended without a result.${words}`)
}

/** Finds the result in a model's last message, with words or a code fence around it. */
export function resultIn(agent: string, message: string): Result {
  const text = message.slice(-SEARCHED_CHARACTERS)
  const starts = [...text.matchAll(/\{\s*"(outcome|summary|followUps|triage)"/g)].slice(-10)
  const ends = [...text.matchAll(/\}/g)].slice(-20)
  for (const start of starts.toReversed()) {
    for (const end of ends) {
      const answer = parseJson(text.slice(start.index, end.index + 1))
      if (answer) return toResult(answer)
    }
  }
  throw noResult(agent, message)
}

/** A result's JSON Schema. A strict one requires every field, and allows null for the optional ones. */
export function answerSchema(role: Role, { strict = false } = {}): object {
  const own =
    role === 'triage'
      ? resultSchema.omit({ followUps: true }).required()
      : resultSchema.omit({ triage: true })
  const { $schema: _dialect, ...schema } = z.toJSONSchema(own, {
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
