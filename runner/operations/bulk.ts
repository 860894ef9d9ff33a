import * as z from 'zod'
import { bodySchema } from '../../model/annotation.ts'
import { filterSchema } from '../../server/operations/annotations.ts'
import { defineOperation, requireScope } from '../../server/operations/operation.ts'
import { remove, restore } from '../../server/operations/revisions.ts'
import { speaksAsSchema } from '../../server/operations/speaker.ts'
import { approve, seenSchema } from '../../server/operations/threads.ts'
import type { Store } from '../../server/store/store.ts'
import { reject, reopen, reply, resolve } from './threads.ts'

const ACTIONS = {
  reply,
  resolve,
  reject,
  reopen,
  approve,
  delete: remove,
  restore,
}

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
      seen: seenSchema,
      as: speaksAsSchema,
    })
    .refine(({ ids, filter }) => !ids !== !filter, 'takes "ids" or "filter"')
    .refine((it) => it.action !== 'reply' || it.reply, 'needs the "reply" to add'),
  output: z.object({ ids: z.array(z.string()) }),
  async perform(context, { action, ids, filter, ...said }) {
    const { project } = context
    const all = ids ?? (await project.store.listAnnotations(filter)).map(({ id }) => id)
    if (action === 'start') {
      requireScope(context.caller, 'owner')
      await (await import('../edits/stints.ts')).startStints(project, all)
      return { ids: all }
    }
    const act = (id: string, store: Store): Promise<unknown> =>
      ACTIONS[action].invoke(
        { ...context, project: { ...project, store } },
        { id, ...said, body: said.reply },
      )
    // Ending an agent session runs git, which a transaction must not wait for. Annotations with a session are only
    // checked here, and are changed after the transaction.
    const alone = new Set((await project.store.listStints()).map(({ id }) => id))
    await project.store.transaction(async (tx) => {
      for (const id of all)
        await (alone.has(id)
          ? tx.getAnnotation(id, { withDeleted: action === 'restore' })
          : act(id, tx))
    })
    for (const id of all.filter((it) => alone.has(it))) await act(id, project.store)
    return { ids: all }
  },
})
