import type * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { allows, type Scope } from '../../model/scope.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../project/project.ts'

export type Caller = {
  scope: Scope
  /** Set for `submit` alone, which sees only the annotations that carry it. */
  reporter?: string
}

export const OWNER: Caller = { scope: 'owner' }

export type Context = { project: Project; caller: Caller }

type Definition<Schema extends z.ZodType, Output> = {
  /** The method, and the path under the API's root. */
  route: `${'GET' | 'POST'} /${string}`
  scope: Scope
  input: Schema
  perform: (context: Context, input: z.output<Schema>) => Promise<Output>
}

export type Operation<Output = unknown> = {
  route: string
  scope: Scope
  /** Checks the caller's scope and the input, then does the work. */
  invoke: (context: Context, input: unknown) => Promise<Output>
}

export function requireScope(caller: Caller, needed: Scope): void {
  if (allows(caller.scope, needed)) return
  throw new PinloopError(
    'forbidden',
    `This needs the ${needed} scope, and this device has ${caller.scope}. To pair it, open the Pinloop link that the dev server printed.`,
  )
}

/** An operation is defined once. HTTP and the command line are thin faces over it. */
export function defineOperation<Schema extends z.ZodType, Output>({
  route,
  scope,
  input,
  perform,
}: Definition<Schema, Output>): Operation<Output> {
  return {
    route,
    scope,
    async invoke(context, value) {
      requireScope(context.caller, scope)
      return perform(context, validate(input, value))
    },
  }
}
