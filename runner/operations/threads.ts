import * as z from 'zod'
import { bodySchema, type Annotation } from '../../model/annotation.ts'
import { WAITING_ON_AGENT } from '../../model/thread.ts'
import { validate } from '../../model/validate.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { filterSchema } from '../../server/operations/annotations.ts'
import { defineOperation, requireScope, type Operation } from '../../server/operations/operation.ts'
import { remove, restore } from '../../server/operations/revisions.ts'
import { speaksAsSchema } from '../../server/operations/speaker.ts'
import * as threads from '../../server/operations/threads.ts'
import type { Store } from '../../server/store/store.ts'

const stints = () => import('../edits/stints.ts')

export const start = defineOperation({
  route: 'POST /annotations/:id/start',
  summary: 'Say that an agent works on an annotation in this checkout.',
  scope: 'owner',
  input: z.object({ id: z.string() }),
  output: annotationSchema,
  perform: async ({ project }, { id }) => (await stints()).startStint(project, id),
})

/** The agent has answered without what the person added while it worked, so that still waits on it. */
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
 * Adds what an operation means for an agent that has started the annotation in a checkout. Its
 * writes so far are no edits where it reports, and are the person's to judge where it is given up on.
 */
function minding(
  operation: Operation<Annotation>,
  kind: 'reply' | 'close' | 'give-up',
): Operation<Annotation> {
  return {
    ...operation,
    async invoke(context, input) {
      const { project, caller } = context
      const { id, as } = validate(threads.threadSchema, input)
      const stint = (await project.store.listStints()).find((it) => it.id === id)
      if (!stint || caller.scope === 'submit') return operation.invoke(context, input)
      if (as === 'agent') requireScope(caller, 'owner')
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

const ACTIONS = {
  start,
  reply,
  resolve,
  reject,
  reopen,
  approve: threads.approve,
  delete: remove,
  restore,
}

/** One action on many annotations: those named, or all that a filter matches. */
export const bulk = defineOperation({
  route: 'POST /bulk',
  summary: 'Do one thing to the annotations that are named, or that a filter matches.',
  scope: 'review',
  input: z
    .object({
      action: z.enum([
        'start',
        'reply',
        'resolve',
        'reject',
        'reopen',
        'approve',
        'delete',
        'restore',
      ]),
      ids: z.array(z.string()).optional(),
      filter: filterSchema.optional(),
      reply: bodySchema.optional(),
      seen: threads.seenSchema,
      as: speaksAsSchema,
    })
    .refine(({ ids, filter }) => !ids !== !filter, 'takes "ids" or "filter"')
    .refine((it) => it.action !== 'reply' || it.reply, 'needs the "reply" to add'),
  output: z.object({ ids: z.array(z.string()) }),
  async perform(context, { action, ids, filter, ...said }) {
    const { project } = context
    const all = ids ?? (await project.store.listAnnotations(filter)).map(({ id }) => id)
    const act = (id: string, store: Store): Promise<unknown> =>
      ACTIONS[action].invoke(
        { ...context, project: { ...project, store } },
        { id, ...said, body: said.reply },
      )
    // An agent's stint begins and ends through git, which no transaction may wait for.
    const stinted = (await project.store.listStints()).map(({ id }) => id)
    const alone = new Set(action === 'start' ? all : stinted)
    await project.store.transaction(async (tx) => {
      for (const id of all)
        await (alone.has(id) ? tx.getAnnotation(id, { withDeleted: true }) : act(id, tx))
    })
    for (const id of all.filter((it) => alone.has(it))) await act(id, project.store)
    return { ids: all }
  },
})

export const threadOperations: Operation[] = [start, reply, resolve, reject, reopen, bulk]
