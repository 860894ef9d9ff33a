import * as z from 'zod'
import { bodySchema, type Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { ELSEWHERE } from '../../model/runs/run.ts'
import {
  needsApproval,
  REJECTED,
  RESOLVED,
  stateAfterReply,
  WAITING_ON_AGENT,
  type ThreadState,
} from '../../model/annotations/thread.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { defineOperation, type Operation } from './operation.ts'
import { actorOf, authorshipOf, actorSchema } from '../access/authorship.ts'

export const threadSchema = z.object({ id: z.string(), as: actorSchema })

export const readVersionSchema = z.iso
  .datetime()
  .optional()
  .describe('The "updatedAt" that was read. An annotation that has changed since is not approved.')

export const reply = defineOperation({
  route: 'POST /annotations/:id/reply',
  summary: 'Reply in a thread.',
  scope: 'submit',
  input: threadSchema.extend({ body: bodySchema }),
  output: annotationSchema,
  async perform({ project: { store }, caller }, { id, as, body }) {
    const message = { ...authorshipOf(caller, as), body }
    return store.changeAnnotation(
      id,
      (annotation) => ({
        event: 'message.added',
        actor: as,
        message,
        ...(message.approved && !annotation.held && { state: stateAfterReply(annotation, as) }),
      }),
      { reporter: caller.reporter },
    )
  },
})

function defineCloseThread(verb: 'resolve' | 'reject', state: ThreadState): Operation<Annotation> {
  return defineOperation({
    route: `POST /annotations/:id/${verb}`,
    summary: `Close an annotation as ${verb === 'resolve' ? 'done' : 'not to be done'}.`,
    scope: 'review',
    input: threadSchema.extend({ reply: bodySchema.optional() }),
    output: annotationSchema,
    perform: ({ project, caller }, { id, as, reply: body }) =>
      project.store.changeAnnotation(id, (annotation) => ({
        event: verb === 'resolve' ? 'annotation.resolved' : 'annotation.rejected',
        actor: actorOf(caller, as),
        state,
        ...(body && { message: { ...authorshipOf(caller, actorOf(caller, as)), body } }),
        // Closing an annotation detaches it from its run, so that discarding the run does not reopen it.
        ...(annotation.status !== state.status && { run: null }),
      })),
  })
}

export const resolve = defineCloseThread('resolve', RESOLVED)
export const reject = defineCloseThread('reject', REJECTED)

export const reopen = defineOperation({
  route: 'POST /annotations/:id/reopen',
  summary: 'Hand an annotation to the agent again.',
  scope: 'review',
  input: threadSchema,
  output: annotationSchema,
  perform: ({ project, caller }, { id, as }) =>
    project.store.changeAnnotation(id, ({ status, run }) => {
      if (status === 'working' && run !== null && run !== ELSEWHERE) return null
      // If anyone but the owner reopens a rejected annotation, it needs the owner's approval again.
      const needsNewApproval = status === 'rejected' && caller.scope !== 'owner'
      return {
        event: 'annotation.reopened',
        actor: actorOf(caller, as),
        state: WAITING_ON_AGENT,
        ...(needsNewApproval && { approve: false }),
      }
    }),
})

export const approve = defineOperation({
  route: 'POST /annotations/:id/approve',
  summary: 'Let a note and its replies reach an agent.',
  scope: 'owner',
  input: z.object({ id: z.string(), seen: readVersionSchema }),
  output: annotationSchema,
  perform: ({ project }, { id, seen }) =>
    project.store.changeAnnotation(id, (annotation) => {
      if (!needsApproval(annotation)) return null
      if (seen && Date.parse(annotation.updatedAt) > Date.parse(seen))
        throw new PinloopError(
          'conflict',
          `Annotation ${id} has changed since you read it. Nothing was approved. Read it again.`,
        )
      return {
        event: 'annotation.approved',
        actor: 'person',
        approve: true,
        data: { words: annotation.approved ? 'reply' : 'note' },
        state: stateAfterReply(annotation, 'person'),
      }
    }),
})
