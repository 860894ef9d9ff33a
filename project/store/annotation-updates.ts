import type {
  Annotation,
  Author,
  OptionalAnnotationFields,
  Message,
  Revision,
} from '../../model/annotations/annotation.ts'
import type { EventData, EventType } from '../../model/runs/event.ts'
import { keyOfMessage } from '../../model/team/merge-thread.ts'
import type { ThreadState } from '../../model/annotations/thread.ts'
import { reindex } from '../database/annotation-index.ts'
import { getAnnotation, type AnnotationFilter } from './annotation-reads.ts'
import { recountClusters } from './clusters.ts'
import { appendEvent } from './event-log.ts'
import { addMessage, type NewMessage } from './messages.ts'
import { toFlag, fromJson, type Db } from '../database/tables.ts'

export type AnnotationChange = {
  event: EventType
  actor: Author['kind']
  state?: ThreadState
  message?: Omit<NewMessage, 'createdAt'>
  /** Replaces all of the thread's replies, and sets whether the note itself is approved. */
  thread?: Pick<Annotation, 'messages' | 'approved'>
  run?: string | null
  revision?: Revision
  extras?: OptionalAnnotationFields
  picture?: string | null
  deleted?: boolean
  /** True approves the note and all its replies. False withdraws the note's approval. */
  approve?: boolean
  held?: boolean
  data?: EventData | undefined
}

/** Computes a change from the annotation's current state, under the write lock. Returns null for no change. */
export type ComputeChange = (annotation: Annotation) => AnnotationChange | null

/** Replaces a thread's replies. A reply that remains keeps its row, because only the row records its sender. */
async function setMessages(db: Db, annotation: Annotation, after: Message[]): Promise<void> {
  const { id, messages: before } = annotation
  const wanted = new Map(after.map((it) => [keyOfMessage(it), it]))
  const rows = await db
    .selectFrom('messages')
    .select('position')
    .where('annotation_id', '=', id)
    .orderBy('position')
    .execute()
  for (const [index, message] of before.entries()) {
    const [retained, position] = [wanted.get(keyOfMessage(message)), rows[index]?.position ?? 0]
    const update = db.updateTable('messages').where('position', '=', position)
    if (!retained) await db.deleteFrom('messages').where('position', '=', position).execute()
    else if (retained.approved !== message.approved)
      await update.set({ approved: toFlag(retained.approved) }).execute()
  }
  const known = new Set(before.map(keyOfMessage))
  for (const [key, message] of wanted) if (!known.has(key)) await addMessage(db, id, message)
}

/** Reads an annotation's raw `cluster` and `extras`. `getAnnotation` omits a cluster whose reports are all deleted. */
function readRow(db: Db, id: string): Promise<{ cluster: string | null; extras: string }> {
  const row = db.selectFrom('annotations').where('id', '=', id)
  return row.select(['cluster', 'extras']).executeTakeFirstOrThrow()
}

export async function changeAnnotation(
  db: Db,
  id: string,
  computeChange: ComputeChange,
  filter?: AnnotationFilter,
): Promise<Annotation> {
  const annotation = await getAnnotation(db, id, filter)
  const change = computeChange(annotation)
  if (!change) return annotation

  const { state, message, thread, run, revision, extras, picture, deleted, approve, held } = change
  // `updatedAt` always increases, even if the clock goes back, so that sync can tell which copy is newer.
  const earliest = Date.parse(annotation.updatedAt) + 1 || 0
  const now = new Date(Math.max(Date.now(), earliest)).toISOString()
  if (thread) await setMessages(db, annotation, thread.messages)
  if (message) await addMessage(db, id, { ...message, createdAt: now })
  if (approve) {
    await db.updateTable('messages').set('approved', 1).where('annotation_id', '=', id).execute()
  }
  const storedExtras = extras && fromJson<object>((await readRow(db, id)).extras)
  await db
    .updateTable('annotations')
    .set({
      status: state?.status,
      waiting_on: state?.waitingOn,
      run,
      note: revision?.note && JSON.stringify(revision.note),
      targets: revision?.targets && JSON.stringify(revision.targets),
      category: revision?.category,
      artifact: revision?.artifact,
      extras: extras && JSON.stringify({ ...storedExtras, ...extras }),
      picture,
      deleted: toFlag(deleted),
      approved: toFlag(approve ?? thread?.approved),
      held: toFlag(held),
      updated_at: now,
    })
    .where('id', '=', id)
    .execute()
  if (message ?? revision ?? thread) await reindex(db, id)
  if (deleted !== undefined) await recountClusters(db, [(await readRow(db, id)).cluster])
  const isReply = message && change.event === 'message.added'
  const isApproved = isReply
    ? message.approved
    : (approve ?? thread?.approved ?? annotation.approved)
  const data = change.data ?? (isApproved ? undefined : { unapproved: true })
  await appendEvent(db, change.event, change.actor, { annotation_id: id, data })
  return getAnnotation(db, id, { withDeleted: true })
}
