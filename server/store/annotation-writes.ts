import { randomInt } from 'node:crypto'
import type { Annotation, Author, Message, Revision } from '../../model/annotation.ts'
import type { EventData, EventType } from '../../model/event.ts'
import { WAITING_ON_AGENT, type ThreadState } from '../../model/thread.ts'
import { reindex } from './annotation-index.ts'
import { countAnnotations, getAnnotation, type AnnotationFilter } from './annotation-reads.ts'
import { appendEvent } from './event-log.ts'
import { flag, type Db } from './tables.ts'

/** No look-alike characters, since people type these ids. */
const ID_ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789'

/** What only an imported annotation, or one that a run makes, brings with it. */
type History =
  'id' | 'status' | 'waitingOn' | 'messages' | 'createdAt' | 'run' | 'preview' | 'cause'
type Details = 'targets' | 'page' | 'file' | 'gesture' | 'context' | 'category' | 'held'

export type AnnotationDraft = Pick<Annotation, 'note' | 'artifact' | 'author' | 'approved'> &
  Partial<Pick<Annotation, Details | History>> & { clientId: string; reporter?: string }

export type AnnotationChange = {
  event: EventType
  actor: Author['kind']
  state?: ThreadState
  message?: Omit<Message, 'createdAt'>
  run?: string | null
  revision?: Revision
  picture?: string | null
  deleted?: boolean
  /** True approves the note and all its replies. False withdraws the note's approval. */
  approve?: boolean
  held?: boolean
  data?: EventData | undefined
}

/** Decides on a change from the annotation as it is under the write lock. Null leaves it alone. */
export type Decide = (annotation: Annotation) => AnnotationChange | null

function authored({ author, approved }: Pick<Message, 'author' | 'approved'>) {
  return { author_kind: author.kind, author_name: author.name, approved: approved ? 1 : 0 } as const
}

const unlessApproved = ({ approved }: { approved: boolean }): EventData | undefined =>
  approved ? undefined : { unapproved: true }

async function unusedId(db: Db): Promise<string> {
  const id = Array.from({ length: 6 }, () => ID_ALPHABET[randomInt(ID_ALPHABET.length)]).join('')
  return (await countAnnotations(db, { id, withDeleted: true })) === 0 ? id : unusedId(db)
}

async function addMessage(db: Db, id: string, message: Message): Promise<void> {
  const body = JSON.stringify(message.body)
  await db
    .insertInto('messages')
    .values({ annotation_id: id, body, ...authored(message), created_at: message.createdAt })
    .execute()
}

export async function addAnnotation(db: Db, draft: AnnotationDraft): Promise<Annotation> {
  const {
    reporter = '',
    targets = [],
    page = null,
    file = null,
    gesture = null,
    context = null,
  } = draft
  const earlier = await db
    .selectFrom('annotations')
    .select('id')
    .where('reporter', '=', reporter)
    .where('client_id', '=', draft.clientId)
    .executeTakeFirst()
  if (earlier) return getAnnotation(db, earlier.id, { withDeleted: true })

  const id = draft.id ?? (await unusedId(db))
  const now = new Date().toISOString()
  const state = { ...WAITING_ON_AGENT, ...draft }
  await db
    .insertInto('annotations')
    .values({
      id,
      client_id: draft.clientId,
      reporter,
      note: JSON.stringify(draft.note),
      targets: JSON.stringify(targets),
      page: JSON.stringify(page),
      file: JSON.stringify(file),
      gesture: JSON.stringify(gesture),
      context: JSON.stringify(context),
      category: draft.category,
      artifact: draft.artifact,
      status: state.status,
      waiting_on: state.waitingOn,
      held: flag(draft.held),
      run: draft.run,
      preview: draft.preview,
      cause: draft.cause,
      ...authored(draft),
      created_at: draft.createdAt ?? now,
      updated_at: now,
    })
    .execute()
  for (const message of draft.messages ?? []) await addMessage(db, id, message)
  await reindex(db, id)
  await appendEvent(db, draft.held ? 'annotation.held' : 'annotation.created', draft.author.kind, {
    annotation_id: id,
    data: unlessApproved(draft),
  })
  return getAnnotation(db, id)
}

export async function changeAnnotation(
  db: Db,
  id: string,
  decide: Decide,
  filter?: AnnotationFilter,
): Promise<Annotation> {
  const annotation = await getAnnotation(db, id, filter)
  const change = decide(annotation)
  if (!change) return annotation

  const { state, message, run, revision, picture, deleted, approve, held } = change
  const now = new Date().toISOString()
  if (message) await addMessage(db, id, { ...message, createdAt: now })
  if (approve) {
    await db.updateTable('messages').set('approved', 1).where('annotation_id', '=', id).execute()
  }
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
      picture,
      deleted: flag(deleted),
      approved: flag(approve),
      held: flag(held),
      updated_at: now,
    })
    .where('id', '=', id)
    .execute()
  if (message ?? revision) await reindex(db, id)
  const isReply = message && change.event === 'message.added'
  const data =
    change.data ?? unlessApproved(isReply ? message : { approved: approve ?? annotation.approved })
  await appendEvent(db, change.event, change.actor, { annotation_id: id, data })
  return getAnnotation(db, id, { withDeleted: true })
}
