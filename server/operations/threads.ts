import * as z from 'zod'
import { bodySchema, type Annotation } from '../../model/annotations/annotation.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { actorSchema } from '../access/authorship.ts'
import { requireScope } from '../access/caller.ts'
import { filterSchema } from './annotations.ts'
import { changeThreads, THREAD_ACTIONS, type ThreadRequest } from './change-threads.ts'
import { defineOperation, type Context } from './operation.ts'

const idSchema = z.object({ id: z.string() })
const threadSchema = idSchema.extend({ as: actorSchema })
const closingSchema = threadSchema.extend({ reply: bodySchema.optional() })

const seenSchema = z.iso
  .datetime()
  .optional()
  .describe('The "updatedAt" that was read. An annotation that has changed since is not approved.')

const changeThread = async (context: Context, id: string, request: ThreadRequest) =>
  (await changeThreads(context, [id], request))[0] as Annotation

export const startAnnotation = defineOperation({
  route: 'POST /annotations/:id/start',
  summary: 'Report that an agent works on an annotation in this checkout.',
  scope: 'owner',
  hosted: true,
  input: idSchema,
  output: annotationSchema,
  perform: (context, { id }) => changeThread(context, id, { action: 'start' }),
})

export const replyToAnnotation = defineOperation({
  route: 'POST /annotations/:id/reply',
  summary: 'Reply in a thread.',
  scope: 'submit',
  hosted: true,
  input: threadSchema.extend({ body: bodySchema }),
  output: annotationSchema,
  perform: (context, { id, as, body }) =>
    changeThread(context, id, { action: 'reply', as, reply: body }),
})

export const resolveAnnotation = defineOperation({
  route: 'POST /annotations/:id/resolve',
  summary: 'Close an annotation as done.',
  scope: 'review',
  hosted: true,
  input: closingSchema,
  output: annotationSchema,
  perform: (context, { id, ...fields }) =>
    changeThread(context, id, { action: 'resolve', ...fields }),
})

export const rejectAnnotation = defineOperation({
  route: 'POST /annotations/:id/reject',
  summary: 'Close an annotation as not to be done.',
  scope: 'review',
  hosted: true,
  input: closingSchema,
  output: annotationSchema,
  perform: (context, { id, ...fields }) =>
    changeThread(context, id, { action: 'reject', ...fields }),
})

export const reopenAnnotation = defineOperation({
  route: 'POST /annotations/:id/reopen',
  summary: 'Hand an annotation to the agent again.',
  scope: 'review',
  hosted: true,
  input: threadSchema,
  output: annotationSchema,
  perform: (context, { id, as }) => changeThread(context, id, { action: 'reopen', as }),
})

export const approveAnnotation = defineOperation({
  route: 'POST /annotations/:id/approve',
  summary: 'Let a note and its replies reach an agent.',
  scope: 'owner',
  hosted: true,
  input: idSchema.extend({ seen: seenSchema }),
  output: annotationSchema,
  perform: (context, { id, seen }) => changeThread(context, id, { action: 'approve', seen }),
})

export const deleteAnnotation = defineOperation({
  route: 'POST /annotations/:id/delete',
  summary: 'Delete an annotation.',
  scope: 'submit',
  hosted: true,
  input: idSchema,
  output: annotationSchema,
  perform: (context, { id }) => changeThread(context, id, { action: 'delete' }),
})

export const restoreAnnotation = defineOperation({
  route: 'POST /annotations/:id/restore',
  summary: 'Restore an annotation.',
  scope: 'submit',
  hosted: true,
  input: idSchema,
  output: annotationSchema,
  perform: (context, { id }) => changeThread(context, id, { action: 'restore' }),
})

export const changeAnnotations = defineOperation({
  route: 'POST /bulk',
  summary: 'Do one thing to the annotations that are named, or that a filter matches.',
  scope: 'review',
  hosted: true,
  input: z
    .object({
      action: z.enum(THREAD_ACTIONS),
      ids: z.array(z.string()).optional(),
      filter: filterSchema.optional(),
      reply: bodySchema.optional(),
      seen: seenSchema,
      as: actorSchema,
    })
    .refine(({ ids, filter }) => !ids !== !filter, 'takes "ids" or "filter"')
    .refine((it) => it.action !== 'reply' || it.reply, 'needs the "reply" to add'),
  output: z.object({ ids: z.array(z.string()) }),
  async perform(context, { ids, filter, ...request }) {
    if (request.action === 'start' || request.action === 'approve')
      requireScope(context.caller, 'owner')
    const all = ids ?? (await context.project.store.listAnnotations(filter)).map(({ id }) => id)
    await changeThreads(context, all, request)
    return { ids: all }
  },
})
