import * as z from 'zod'
import { bodySchema } from '../../model/annotations/annotation.ts'
import { requireScope } from '../access/caller.ts'
import { filterSchema } from './annotations.ts'
import { defineOperation } from './operation.ts'
import { remove, restore } from './revisions.ts'
import { actorSchema } from '../access/authorship.ts'
import { approve, readVersionSchema } from './threads.ts'
import type { Store } from '../../project/store/store.ts'
import { reject, reopen, reply, resolve } from './r-threads.ts'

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
      seen: readVersionSchema,
      as: actorSchema,
    })
    .refine(({ ids, filter }) => !ids !== !filter, 'takes "ids" or "filter"')
    .refine((it) => it.action !== 'reply' || it.reply, 'needs the "reply" to add'),
  output: z.object({ ids: z.array(z.string()) }),
  async perform(context, { action, ids, filter, ...fields }) {
    const { project } = context
    const all = ids ?? (await project.store.listAnnotations(filter)).map(({ id }) => id)
    if (action === 'start') {
      requireScope(context.caller, 'owner')
      await (await import('../../runner/edits/agent-sessions.ts')).startAgentSessions(project, all)
      return { ids: all }
    }
    const applyAction = (id: string, store: Store): Promise<unknown> =>
      ACTIONS[action].invoke(
        { ...context, project: { ...project, store } },
        { id, ...fields, body: fields.reply },
      )
    // Ending an agent session runs git, which a transaction must not wait for. Annotations with a session are only
    // checked here, and are changed after the transaction.
    const withSession = new Set((await project.store.listAgentSessions()).map(({ id }) => id))
    await project.store.transaction(async (tx) => {
      for (const id of all)
        await (withSession.has(id)
          ? tx.getAnnotation(id, { withDeleted: action === 'restore' })
          : applyAction(id, tx))
    })
    for (const id of all.filter((it) => withSession.has(it))) await applyAction(id, project.store)
    return { ids: all }
  },
})
