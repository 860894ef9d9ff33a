import type * as z from 'zod'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { withoutUnapproved } from '../../model/annotations/thread.ts'
import type { Context } from '../../server/operations/operation.ts'

export type ToolResult<Value> = {
  value: Value
  /** An MCP tool's result as text for the agent to read. Defaults to the `value` field as JSON. */
  text?: string
  /** The annotations whose screenshots are attached to the response. */
  withPictures?: Annotation[]
}

type Definition<Input extends z.ZodObject, Output extends z.ZodObject> = {
  description: string
  input: Input
  output: Output
  readOnly?: boolean
  call: (context: Context, input: z.output<Input>) => Promise<ToolResult<z.output<Output>>>
}

export type Tool = Definition<z.ZodObject, z.ZodObject>

/** Defines an MCP tool. A tool should only adapt the input and output of operations, with no logic of its own. */
export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  definition: Definition<Input, Output>,
): Tool {
  return definition as unknown as Tool
}

/** Prepares an annotation for an agent: removes unapproved replies and, to save tokens, data that only a page uses. */
export function forAgent(annotation: Annotation): Annotation {
  const { targets, context } = annotation
  return {
    ...withoutUnapproved(annotation),
    targets: targets.map(({ anchor: _anchor, rendering: _rendering, ...target }) => target),
    context: context && { ...context, trail: undefined },
  }
}
