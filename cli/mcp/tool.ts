import type * as z from 'zod'
import type { Annotation } from '../../model/annotation.ts'
import { withoutUnapproved } from '../../model/thread.ts'
import type { Context } from '../../server/operations/operation.ts'

export type Answer<Value> = {
  value: Value
  /** The same for a model to read. By default the value as JSON. */
  text?: string
  /** The annotations whose pictures go along. */
  pictured?: Annotation[]
}

type Definition<Input extends z.ZodObject, Output extends z.ZodObject> = {
  description: string
  input: Input
  output: Output
  readOnly?: boolean
  call: (context: Context, input: z.output<Input>) => Promise<Answer<z.output<Output>>>
}

export type Tool = Definition<z.ZodObject, z.ZodObject>

/** A tool only shapes what goes into and comes out of the operations. */
export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  definition: Definition<Input, Output>,
): Tool {
  return definition as unknown as Tool
}

/** Without replies that wait for approval, and without what only a page can use: an agent pays for every token. */
export function forAgent(annotation: Annotation): Annotation {
  const { targets, context } = annotation
  return {
    ...withoutUnapproved(annotation),
    targets: targets.map(({ anchor: _anchor, rendering: _rendering, ...target }) => target),
    context: context && { ...context, trail: undefined },
  }
}
