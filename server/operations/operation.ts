import * as z from 'zod'
import type { Scope } from '../../model/access-scope.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../../project/project.ts'
import { requireScope, type Caller } from '../access/caller.ts'

export type Context = {
  project: Project
  caller: Caller
  /** Aborts when the caller disconnects, so that a long-polling operation can stop. */
  signal?: AbortSignal
}

/** The output schema of an operation that returns a file instead of JSON. */
export const fileSchema = z.instanceof(Blob)

type Definition<Schema extends z.ZodType, Output> = {
  /** The HTTP method, and the path relative to the API's root. */
  route: `${'GET' | 'POST'} /${string}`
  summary: string
  scope: Scope
  input: Schema
  /** Types and documents the output. The output is not validated against this schema. */
  output: z.ZodType<NoInfer<Output>>
  perform: (context: Context, input: z.output<Schema>) => Promise<Output>
}

export type Operation<Output = unknown> = {
  route: string
  summary: string
  scope: Scope
  input: z.ZodType
  output: z.ZodType
  /** Checks the caller's scope, validates the input, and performs the operation. */
  invoke: (context: Context, input: unknown) => Promise<Output>
}

/** Defines an operation once, for the HTTP API, the command line and MCP. */
export function defineOperation<Schema extends z.ZodType, Output>({
  perform,
  ...definition
}: Definition<Schema, Output>): Operation<Output> {
  return {
    ...definition,
    async invoke(context, value) {
      requireScope(context.caller, definition.scope)
      return perform(context, validate(definition.input, value))
    },
  }
}
