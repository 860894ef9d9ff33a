import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { allows, type Scope } from '../../model/scope.ts'
import type { Audience } from '../../model/team/views.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../project/project.ts'

/** Someone who is not the owner. `key` marks what they wrote, and is null where nothing tells them from others. */
export type Person = { key: string | null; name: string; email: string | null; verified: boolean }

export type Caller = {
  scope: Scope
  /** It has a token of the team's, or the app has let it in. */
  isTeam?: boolean
  person?: Person
  /** Set for `submit` alone, which sees only the annotations that carry it. */
  reporter?: string
}

export const OWNER: Caller = { scope: 'owner' }

export const audienceOf = ({ scope, isTeam }: Caller): Audience =>
  scope === 'submit' && !isTeam ? 'guest' : scope

export type Context = {
  project: Project
  caller: Caller
  /** Aborts when the caller has gone, for an operation that waits. */
  signal?: AbortSignal
}

/** An operation with this output gives a file, not JSON. */
export const fileSchema = z.instanceof(Blob)

type Definition<Schema extends z.ZodType, Output> = {
  /** The method, and the path under the API's root. */
  route: `${'GET' | 'POST'} /${string}`
  summary: string
  scope: Scope
  input: Schema
  /** Describes the output, and is not applied to it. */
  output: z.ZodType<NoInfer<Output>>
  perform: (context: Context, input: z.output<Schema>) => Promise<Output>
}

export type Operation<Output = unknown> = {
  route: string
  summary: string
  scope: Scope
  input: z.ZodType
  output: z.ZodType
  /** Checks the caller's scope and the input, then does the work. */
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

/** For what fills a disk or costs money, which a token that is published must not. */
export function requireNoStranger(caller: Caller): void {
  if (audienceOf(caller) === 'submit') requireScope(caller, 'review')
}

/** An operation is defined once. HTTP, the command line and MCP are thin faces over it. */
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
