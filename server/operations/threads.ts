import * as z from 'zod'
import { bodySchema } from '../../model/annotation.ts'
import {
  isClosed,
  needsApproval,
  RESOLVED,
  stateAfterReply,
  WAITING_ON_AGENT,
} from '../../model/thread.ts'
import { defineOperation } from './operation.ts'
import { speaker, speaksAsSchema } from './speaker.ts'

const threadSchema = z.object({ id: z.string(), as: speaksAsSchema })

export const reply = defineOperation({
  route: 'POST /annotations/:id/reply',
  scope: 'submit',
  input: threadSchema.extend({ body: bodySchema }),
  async perform({ project: { store }, caller }, { id, as, body }) {
    const message = { ...speaker(caller, as), body }
    return store.changeAnnotation(
      id,
      (annotation) => ({
        event: 'message.added',
        actor: as,
        message,
        ...(message.approved && { state: stateAfterReply(annotation, as) }),
      }),
      { reporter: caller.reporter },
    )
  },
})

export const resolve = defineOperation({
  route: 'POST /annotations/:id/resolve',
  scope: 'review',
  input: threadSchema.extend({ reply: bodySchema.optional() }),
  perform: ({ project, caller }, { id, as, reply: body }) =>
    project.store.changeAnnotation(id, (annotation) => ({
      event: 'annotation.resolved',
      actor: as,
      state: RESOLVED,
      ...(body && { message: { ...speaker(caller, as), body } }),
      // Closed by hand, it is no longer a run's to reopen.
      ...(!isClosed(annotation) && { run: null }),
    })),
})

export const reopen = defineOperation({
  route: 'POST /annotations/:id/reopen',
  scope: 'review',
  input: threadSchema,
  perform: ({ project }, { id, as }) =>
    project.store.changeAnnotation(id, ({ status }) =>
      status === 'working'
        ? null
        : { event: 'annotation.reopened', actor: as, state: WAITING_ON_AGENT },
    ),
})

export const approve = defineOperation({
  route: 'POST /annotations/:id/approve',
  scope: 'owner',
  input: z.object({ id: z.string() }),
  perform: ({ project }, { id }) =>
    project.store.changeAnnotation(id, (annotation) =>
      needsApproval(annotation)
        ? {
            event: 'annotation.approved',
            actor: 'person',
            approve: true,
            state: stateAfterReply(annotation, 'person'),
          }
        : null,
    ),
})
