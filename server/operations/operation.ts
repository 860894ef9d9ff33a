import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { allows, type Scope } from '../../model/scope.ts'
import type { Audience } from '../../model/team/views.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../project/project.ts'

/** A caller other than the owner. `key` is stored with their notes and replies, and is null if they are anonymous. */
export type Person = { key: string | null; name: string; email: string | null; verified: boolean }

export type Caller = {
  scope: Scope
  /** True if the caller has a team token, or was admitted by the app's `authorize` hook. */
  isTeam?: boolean
  person?: Person
  /** Set only for the `submit` scope, which sees only the annotations with this reporter key. */
  reporter?: string
}

export const OWNER: Caller = { scope: 'owner' }

export const audienceOf = ({ scope, isTeam }: Caller): Audience =>
  scope === 'submit' && !isTeam ? 'guest' : scope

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

export function requireScope(caller: Caller, needed: Scope): void {
  if (allows(caller.scope, needed)) return
  throw new PinloopError(
    'forbidden',
    caller.isTeam
      ? `This needs the ${needed} scope, and this token has ${caller.scope}.`
      : `This needs the ${needed} scope, and this device has ${caller.scope}. To pair it, open the Pinloop link that the dev server printed.`,
  )
}

/** Refuses a team's `submit` token, which is public. Use this in operations that fill the disk or cost money. */
export function requireNoStranger(caller: Caller): void {
  if (audienceOf(caller) === 'submit') requireScope(caller, 'review')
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
