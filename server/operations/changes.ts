/** The team server's side of syncing with a checkout that has `remote` in its config. */
import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { annotationSchema } from '../../model/outputs/feedback.ts'
import { mergeThread, type ThreadCopy } from '../../model/team/merge-thread.ts'
import { decodePicture } from '../../project/pictures/decode-picture.ts'
import { addCopy, applyCopy, copySchema, getCopy } from '../team/annotation-copies.ts'
import type { Store } from '../../project/store/store.ts'
import { defineOperation } from './operation.ts'

const syncedAnnotationSchema = annotationSchema.extend({ deleted: z.boolean() })

export const changesSchema = z.object({
  project: z.string(),
  /** The number of the last event that this response covers. The client sends it as `after` in its next request. */
  seq: z.int(),
  /** The number of the last event in the team server's whole event log. */
  lastSeq: z.int(),
  /** The times of the events at `after` and `seq`, by which a client detects a log restored from a backup. */
  times: z.object({ after: z.string().nullable(), seq: z.string().nullable() }),
  annotations: z.array(syncedAnnotationSchema),
  erased: z.array(z.string()),
})

/** Waits until the log has an event after `after`, the time is up or `stop` aborts. */
export async function waitForEvent(
  store: Store,
  after: number,
  seconds: number,
  stop?: AbortSignal,
): Promise<void> {
  const end = new AbortController()
  const timer = setTimeout(() => end.abort(), seconds * 1000)
  const events = store.followEvents(after, AbortSignal.any([end.signal, stop ?? end.signal]))
  await events.next().finally(() => clearTimeout(timer))
  await events.return(undefined)
}

export const pullChanges = defineOperation({
  route: 'GET /changes',
  summary:
    'Return the annotations that the next page of the log is about. With "wait", wait so many seconds for one.',
  scope: 'owner',
  hosted: true,
  input: z.object({
    after: z.coerce.number().int().nonnegative().default(0),
    wait: z.coerce.number().min(0).max(60).default(0),
  }),
  output: changesSchema,
  async perform({ project: { store, name }, signal }, { after, wait }) {
    if (wait > 0) await waitForEvent(store, after, wait, signal)
    const events = await store.eventsAfter(after)
    const copies = new Map<string, ThreadCopy>()
    for (const { annotation, deleted } of events)
      if (annotation && !annotation.held) copies.set(annotation.id, { ...annotation, deleted })
    const seq = events.at(-1)?.seq ?? after
    return {
      project: name,
      seq,
      times: { after: await store.getEventTime(after), seq: await store.getEventTime(seq) },
      lastSeq: await store.lastSeq(),
      annotations: [...copies.values()],
      erased: events.flatMap(({ type, data }) => (type === 'annotation.erased' && data?.id) || []),
    }
  },
})

export const pushChange = defineOperation({
  route: 'POST /changes',
  summary:
    'Merge what a copy has changed since its base, or add it if it has no base. Returns the result, or null if it is gone.',
  scope: 'owner',
  hosted: true,
  input: z.object({
    base: copySchema.nullable(),
    copy: copySchema,
    picture: z.string().nullable().optional(),
  }),
  output: syncedAnnotationSchema.nullable(),
  async perform({ project: { store, pictures } }, { base, copy, picture: data }) {
    const picture = data && (await pictures.write(decodePicture(data)))
    const { result, unreferenced } = await store.transaction(async (tx) => {
      const stored = await getCopy(tx, copy.id)
      if (stored && stored.createdAt !== copy.createdAt)
        throw new PinloopError(
          'conflict',
          `The team has another annotation with the id ${copy.id}.`,
        )
      // If the annotation exists but the client sent no last synced copy, the response to its first push was lost.
      if (stored) {
        const merged = mergeThread(base ?? { ...stored, messages: [] }, copy, stored)
        await applyCopy(tx, stored, merged, { picture })
      } else if (!base) await addCopy(tx, copy, { picture })
      const now = await getCopy(tx, copy.id)
      const leftover = [stored?.picture, picture].find((it) => it && it !== now?.picture)
      return { result: now ?? null, unreferenced: leftover }
    })
    if (unreferenced) await pictures.remove(unreferenced)
    return result
  },
})
