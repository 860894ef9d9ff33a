import * as z from 'zod'
import type { Annotation } from '../../model/annotation.ts'
import { WAITING_ON_AGENT } from '../../model/thread.ts'
import { validate } from '../../model/validate.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { defineOperation, type Operation } from '../../server/operations/operation.ts'
import { actorOf } from '../../server/operations/speaker.ts'
import * as threads from '../../server/operations/threads.ts'

const stints = () => import('../edits/stints.ts')

export const start = defineOperation({
  route: 'POST /annotations/:id/start',
  summary: 'Say that an agent works on an annotation in this checkout.',
  scope: 'owner',
  input: z.object({ id: z.string() }),
  output: annotationSchema,
  perform: async ({ project }, { id }) =>
    (await (await stints()).startStints(project, [id]))[0] as Annotation,
})

/** Reopens a thread if the user replied while the agent was working, since the agent has not read that reply. */
const UNSEEN_REPLY = {
  event: 'annotation.reopened',
  actor: 'agent',
  state: WAITING_ON_AGENT,
} as const

const hasWordsSince = ({ messages }: Annotation, time: string): boolean =>
  messages.some(
    ({ author, approved, createdAt }) => author.kind === 'person' && approved && createdAt > time,
  )

/**
 * Wraps a thread operation to update the annotation's agent session, if it has one. When the agent replies or closes
 * the thread, its file changes move the baseline. If the annotation is reopened instead, they show up as pending edits.
 */
function minding(
  operation: Operation<Annotation>,
  kind: 'reply' | 'close' | 'give-up',
): Operation<Annotation> {
  return {
    ...operation,
    async invoke(context, input) {
      const { project, caller } = context
      const { id, as: asked } = validate(threads.threadSchema, input)
      const as = actorOf(caller, asked)
      const stint = (await project.store.listStints()).find((it) => it.id === id)
      if (!stint || caller.scope === 'submit') return operation.invoke(context, input)
      const before = await project.store.getAnnotation(id)
      const isInWork = before.status === 'working'
      const reports =
        kind === 'reply' ? as === 'agent' : kind === 'close' && (isInWork || as === 'agent')
      if (reports && stint.tree)
        await (await stints()).absorbAgentWork(project, stint.checkout, stint.tree)
      const annotation = await operation.invoke(context, input)
      const goesOn = kind === 'reply' && (isInWork || as === 'agent')
      if (!goesOn) await project.store.removeStint(id)
      const hasMissed =
        as === 'agent' && isInWork && kind !== 'give-up' && hasWordsSince(before, stint.startedAt)
      return hasMissed ? project.store.changeAnnotation(id, () => UNSEEN_REPLY) : annotation
    },
  }
}

export const reply = minding(threads.reply, 'reply')
export const resolve = minding(threads.resolve, 'close')
export const reject = minding(threads.reject, 'close')
export const reopen = minding(threads.reopen, 'give-up')

export const threadOperations: Operation[] = [start, reply, resolve, reject, reopen]
