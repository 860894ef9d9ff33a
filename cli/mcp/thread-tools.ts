import * as z from 'zod'
import { bodySchema, type Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { needsAgent, displayStatusOf } from '../../model/annotations/thread.ts'
import * as edits from '../../server/operations/edits.ts'
import * as threads from '../../server/operations/threads.ts'
import { askQuestion } from '../../server/operations/live.ts'
import type { Context, Operation } from '../../server/operations/operation.ts'
import { editSchema } from '../../model/runs/edit.ts'
import { formatAnnotation } from '../terminal/format.ts'
import { defineTool, forAgent, type ToolResult } from './tool.ts'

const id = z.string().describe("The annotation's id.")
// `annotationSchema` has an id, so its JSON Schema would be a `$ref`. MCP requires an inline object.
const output = z.object(annotationSchema.shape)

async function asAgent<Input extends { id: string }>(
  operation: Operation<Input, Annotation>,
  context: Context,
  input: NoInfer<Input>,
): Promise<ToolResult<Annotation>> {
  const { approved, held, author } = await context.project.store.getAnnotation(input.id)
  if (held || (!approved && author.kind === 'person'))
    throw new PinloopError('conflict', `The person has not handed ${input.id} to an agent yet.`)
  const value = forAgent(await operation.invoke(context, { ...input, as: 'agent' }))
  const again = `${value.id} is open again, since the person has added to it meanwhile.\n\n${formatAnnotation(value)}`
  return {
    value,
    text: needsAgent(value) ? again : `${value.id} is ${displayStatusOf(value)} now.`,
  }
}

export const threadTools = {
  start_annotation: defineTool({
    description:
      "Call this before you change files for an annotation. The person sees that you work on it, and your changes do not count as the person's edits. Returns the annotation with its screenshot.",
    input: z.object({ id }),
    output,
    async call(context, input) {
      const { value } = await asAgent(threads.startAnnotation, context, input)
      return { value, text: formatAnnotation(value), withPictures: [value] }
    },
  }),

  reply: defineTool({
    description:
      'Reply in a thread: a question, or an answer that needs no change. The thread then waits on the person.',
    input: z.object({ id, text: bodySchema }),
    output,
    call: (context, input) =>
      asAgent(threads.replyToAnnotation, context, { id: input.id, body: input.text }),
  }),

  resolve_annotation: defineTool({
    description: 'Close an annotation once its change is made.',
    input: z.object({ id, reply: bodySchema.optional().describe('What you changed, in a line.') }),
    output,
    call: (context, input) => asAgent(threads.resolveAnnotation, context, input),
  }),

  reject_annotation: defineTool({
    description: 'Close an annotation that should not be done.',
    input: z.object({ id, reply: bodySchema.optional().describe('Why not.') }),
    output,
    call: (context, input) => asAgent(threads.rejectAnnotation, context, input),
  }),

  ask: defineTool({
    description:
      'Put a question to the person in the running app. The answer comes through wait_for_feedback. About an annotation, use reply.',
    input: z.object({
      text: bodySchema,
      page: z.string().optional().describe('A path such as /cart. Without one it shows on all.'),
    }),
    output,
    async call(context, input) {
      const value = await askQuestion.invoke(context, input)
      return { value, text: `Asked ${value.id}.` }
    },
  }),

  accept_edit: defineTool({
    description:
      "Mark a file's direct edit as dealt with, so that it is no longer pending. The file stays as it is.",
    input: z.object({ path: z.string().describe('As read_feedback returns it.') }),
    output: z.object(editSchema.shape),
    async call(context, input) {
      const value = await edits.acceptEdit.invoke(context, input)
      return { value, text: `Accepted the edit to ${value.path}.` }
    },
  }),
}
