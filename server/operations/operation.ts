import * as z from 'zod'
import type { Scope } from '../../model/access-scope.ts'
import { validate } from '../../model/validate.ts'
import type { Project } from '../../project/project.ts'
import type { RunOptions, StartedRuns } from '../../runner/loop/start-run.ts'
import { requireScope, type Caller } from '../access/caller.ts'

/** Lets a caller in the same process show a run's progress, stop the run, and wait for its end. */
export type RunObserver = Required<Pick<RunOptions, 'signal' | 'onProgress'>> & {
  onStart: (started: StartedRuns) => void
}

export type Context = {
  project: Project
  caller: Caller
  /** Aborts when the caller disconnects, so that a long-polling operation can stop. */
  signal?: AbortSignal
  runObserver?: RunObserver
}

const noInput = z.object({})

/** The output schema of an operation that returns a file instead of JSON. */
export const fileSchema = z.instanceof(Blob)

export type Operation<Input = unknown, Output = unknown, Route = string> = {
  /** The HTTP method, and the path relative to the API's root. */
  route: Route
  summary: string
  scope: Scope
  /**
   * A hosted project has feedback on a team server, and no checkout. With `true` the operation serves those projects
   * too, and with `'only'` it serves no others. By default an operation needs a checkout.
   */
  hosted?: true | 'only'
  input: z.ZodType
  /** Types and documents the output. The output is not validated against this schema. */
  output: z.ZodType
  /** Checks the caller's scope, validates the input, and performs the operation. */
  invoke(context: Context, input: Input): Promise<Output>
}

export type InputOf<It extends Operation> = Parameters<It['invoke']>[1]
export type OutputOf<It extends Operation> = Awaited<ReturnType<It['invoke']>>

type Definition<Schema extends z.ZodType, Output, Route> = Pick<
  Operation,
  'summary' | 'scope' | 'hosted'
> & {
  route: Route
  /** The schema of the operation's input. An operation that takes no input leaves it out. */
  input?: Schema
  output: z.ZodType<NoInfer<Output>>
  perform: (context: Context, input: z.output<Schema>) => Promise<Output>
}

/** Defines an operation once, for the HTTP API, the browser's client, the command line and MCP. */
export function defineOperation<
  Output,
  const Route extends `${'GET' | 'POST'} /${string}`,
  Schema extends z.ZodType = typeof noInput,
>(definition: Definition<Schema, Output, Route>): Operation<z.input<Schema>, Output, Route> {
  const { perform, input = noInput, ...description } = definition
  return {
    ...description,
    input,
    async invoke(context, value) {
      requireScope(context.caller, definition.scope)
      return perform(context, validate(input as Schema, value))
    },
  }
}
