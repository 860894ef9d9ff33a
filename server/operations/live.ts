import { randomUUID } from 'node:crypto'
import * as z from 'zod'
import { bodySchema } from '../../model/annotations/annotation.ts'
import type { LiveState } from '../../model/live-review.ts'
import {
  agentEventSchema,
  annotationSchema,
  annotationsSchema,
  seqSchema,
} from '../../model/outputs/feedback.ts'
import { WAITING_ON_AGENT, WAITING_ON_PERSON } from '../../model/annotations/thread.ts'
import type { Store } from '../../project/store/store.ts'
import type { Caller } from '../access/caller.ts'
import { defineOperation } from './operation.ts'
import { senderOf, authorshipOf } from '../access/authorship.ts'

/** An agent's progress remark is shown in open pages for this long. */
const REMARK_MS = 10 * 60 * 1000

export async function readLive(store: Store, { scope, isTeam }: Caller): Promise<LiveState> {
  const ageOf = ({ createdAt }: { createdAt: string }): number => Date.now() - Date.parse(createdAt)
  const seesPageEvents = scope === 'owner' || !isTeam
  const [reload] = seesPageEvents ? await store.listLatestEntries(['page.reload']) : []
  const [accept] = seesPageEvents ? await store.listLatestEntries(['run.accepted']) : []
  const shared = {
    reloadAgeMs: reload ? ageOf(reload) : null,
    accepted: accept?.seq ?? null,
    tailing: seesPageEvents && (await store.getTailing()),
  }
  if (scope === 'submit') return { ...shared, listening: 0, remark: null, calls: [] }
  const [lastRemark] = await store.listLatestEntries(['remark.added', 'review.ended'])
  const text = lastRemark && ageOf(lastRemark) < REMARK_MS && lastRemark.data?.text
  return {
    listening: await store.countListeners(),
    remark: text ? { seq: lastRemark.seq, text } : null,
    ...shared,
    calls: scope === 'owner' ? await store.listPageCalls() : [],
  }
}

export const showLiveStatus = defineOperation({
  route: 'GET /live',
  summary: 'Report whether an agent listens, its last remark, and what it asks of open pages.',
  scope: 'submit',
  hosted: true,
  output: z.object({
    listening: z.int(),
    remark: z.object({ seq: z.int(), text: z.string() }).nullable(),
    reloadAgeMs: z.number().nullable(),
    tailing: z.boolean(),
    accepted: z.int().nullable(),
    calls: z.array(
      z.object({
        id: z.string(),
        tool: z.string(),
        input: z.unknown(),
        page: z.string().nullable(),
      }),
    ),
  }),
  perform: ({ project, caller }) => readLive(project.store, caller),
})

export const askQuestion = defineOperation({
  route: 'POST /questions',
  summary: 'Put a question on a page, or on the project.',
  scope: 'owner',
  hosted: true,
  input: z.object({
    text: bodySchema,
    page: z.string().startsWith('/', 'must be a path such as /cart').max(8000).optional(),
    as: z.enum(['agent', 'person']).default('agent'),
  }),
  output: annotationSchema,
  perform: ({ project, caller }, { text, page, as }) =>
    project.store.addAnnotation({
      ...authorshipOf(caller, as),
      ...(as === 'agent' ? WAITING_ON_PERSON : WAITING_ON_AGENT),
      note: text,
      page: page ? { domain: '', path: page } : null,
      category: 'question',
      artifact: page ? 'code' : 'general',
      clientId: randomUUID(),
    }),
})

export const addRemark = defineOperation({
  route: 'POST /remarks',
  summary: 'Show a line of progress in open pages.',
  scope: 'owner',
  hosted: true,
  input: z.object({ text: bodySchema.max(500, 'must be at most 500 characters') }),
  output: seqSchema,
  perform: async ({ project }, data) => ({
    seq: await project.store.appendEvent('remark.added', 'agent', { data }),
  }),
})

export const reloadPages = defineOperation({
  route: 'POST /reload',
  summary: 'Ask open pages to reload.',
  scope: 'owner',
  hosted: true,
  output: seqSchema,
  perform: async ({ project }) => ({
    seq: await project.store.appendEvent('page.reload', 'agent'),
  }),
})

export const sendHeldNotes = defineOperation({
  route: 'POST /send',
  summary: 'Send the notes that batch mode holds.',
  scope: 'submit',
  hosted: true,
  output: z.object({ annotations: annotationsSchema }),
  perform: ({ project, caller }) =>
    project.store.transaction(async (tx) => {
      const annotations = []
      const change = { event: 'annotation.created', actor: 'person', held: false } as const
      const reporter = caller.reporter ?? senderOf(caller)
      for (const { id } of await tx.listAnnotations({ held: true, active: true, reporter }))
        annotations.push(await tx.changeAnnotation(id, () => change))
      return { annotations }
    }),
})

export const endReview = defineOperation({
  route: 'POST /review/end',
  summary: 'Say "All good": send what is held, and end the loop of a listening agent.',
  scope: 'owner',
  hosted: true,
  output: seqSchema,
  async perform(context) {
    await sendHeldNotes.invoke(context, {})
    return { seq: await context.project.store.appendEvent('review.ended', 'person') }
  },
})

export const listen = defineOperation({
  route: 'GET /listen',
  summary: 'Wait until a person acts, and return that event with its thread. Null on time-out.',
  scope: 'owner',
  input: z.object({
    after: z.coerce.number('must be the seq of an event').int().nonnegative().optional(),
    timeout: z.coerce.number('must be a number of seconds').nonnegative().max(86_400).optional(),
  }),
  output: agentEventSchema.nullable(),
  perform: async ({ project, signal }, request) =>
    (await import('../../runner/feedback/listen.ts')).listen(project, request, signal),
})
