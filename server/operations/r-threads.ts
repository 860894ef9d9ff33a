import * as z from 'zod'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import { validate } from '../../model/validate.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { defineOperation, type Operation } from './operation.ts'
import { actorOf } from '../access/authorship.ts'
import * as threads from './threads.ts'

const agentSessions = () => import('../../runner/edits/agent-sessions.ts')

export const start = defineOperation({
  route: 'POST /annotations/:id/start',
  summary: 'Say that an agent works on an annotation in this checkout.',
  scope: 'owner',
  input: z.object({ id: z.string() }),
  output: annotationSchema,
  perform: async ({ project }, { id }) =>
    (await (await agentSessions()).startAgentSessions(project, [id]))[0] as Annotation,
})

/** Reopens a thread if the user replied while the agent was working, since the agent has not read that reply. */
const REOPEN_FOR_UNREAD_REPLY = {
  event: 'annotation.reopened',
  actor: 'agent',
  state: WAITING_ON_AGENT,
} as const

const hasReplySince = ({ messages }: Annotation, time: string): boolean =>
  messages.some(
    ({ author, approved, createdAt }) => author.kind === 'person' && approved && createdAt > time,
  )

/**
 * Wraps a thread operation to update the annotation's agent session, if it has one. When the agent replies or closes
 * the thread, its file changes move the baseline. If the annotation is reopened instead, they show up as pending edits.
 */
function withAgentSession(
  operation: Operation<Annotation>,
  kind: 'reply' | 'close' | 'give-up',
): Operation<Annotation> {
  return {
    ...operation,
    async invoke(context, input) {
      const { project, caller } = context
      const { id, as: asked } = validate(threads.threadSchema, input)
      const as = actorOf(caller, asked)
      const session = (await project.store.listAgentSessions()).find((it) => it.id === id)
      if (!session || caller.scope === 'submit') return operation.invoke(context, input)
      const before = await project.store.getAnnotation(id)
      const wasWorking = before.status === 'working'
      const isAgentReport =
        kind === 'reply' ? as === 'agent' : kind === 'close' && (wasWorking || as === 'agent')
      if (isAgentReport && session.tree)
        await (
          await agentSessions()
        ).addAgentWorkToBaselines(project, session.checkout, session.tree)
      const annotation = await operation.invoke(context, input)
      const sessionContinues = kind === 'reply' && (wasWorking || as === 'agent')
      if (!sessionContinues) await project.store.removeAgentSession(id)
      const hasUnreadReply =
        as === 'agent' &&
        wasWorking &&
        kind !== 'give-up' &&
        hasReplySince(before, session.startedAt)
      return hasUnreadReply
        ? project.store.changeAnnotation(id, () => REOPEN_FOR_UNREAD_REPLY)
        : annotation
    },
  }
}

export const reply = withAgentSession(threads.reply, 'reply')
export const resolve = withAgentSession(threads.resolve, 'close')
export const reject = withAgentSession(threads.reject, 'close')
export const reopen = withAgentSession(threads.reopen, 'give-up')

export const threadOperations: Operation[] = [start, reply, resolve, reject, reopen]
