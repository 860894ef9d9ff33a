import { randomInt } from 'node:crypto'
import type { Annotation, Author, Message } from '../../model/annotation.ts'
import type { EventType } from '../../model/event.ts'
import { WAITING_ON_AGENT, type ThreadState } from '../../model/thread.ts'
import { countAnnotations, getAnnotation } from './annotation-reads.ts'
import { appendEvent } from './event-log.ts'
import type { Db } from './tables.ts'

/** No look-alike characters, since people type these ids. */
const ID_ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789'

export type AnnotationDraft = Pick<
  Annotation,
  'note' | 'targets' | 'page' | 'file' | 'artifact' | 'author' | 'approved'
> & { clientId: string; reporter: string }

export type AnnotationChange = {
  event: EventType
  actor: Author['kind']
  state?: ThreadState
  message?: Omit<Message, 'createdAt'>
  run?: string | null
  /** Approves the note and all its replies. */
  approve?: boolean
}

/** Decides on a change from the annotation as it is under the write lock. Null leaves it alone. */
export type Decide = (annotation: Annotation) => AnnotationChange | null

function authored({ author, approved }: Pick<Message, 'author' | 'approved'>) {
  return { author_kind: author.kind, author_name: author.name, approved: approved ? 1 : 0 } as const
}

async function unusedId(db: Db): Promise<string> {
  const id = Array.from({ length: 6 }, () => ID_ALPHABET[randomInt(ID_ALPHABET.length)]).join('')
  return (await countAnnotations(db, { id })) === 0 ? id : unusedId(db)
}

export async function addAnnotation(db: Db, draft: AnnotationDraft): Promise<Annotation> {
  const earlier = await db
    .selectFrom('annotations')
    .select('id')
    .where('reporter', '=', draft.reporter)
    .where('client_id', '=', draft.clientId)
    .executeTakeFirst()
  if (earlier) return getAnnotation(db, earlier.id)

  const id = await unusedId(db)
  const now = new Date().toISOString()
  await db
    .insertInto('annotations')
    .values({
      id,
      client_id: draft.clientId,
      reporter: draft.reporter,
      note: JSON.stringify(draft.note),
      targets: JSON.stringify(draft.targets),
      page: JSON.stringify(draft.page),
      file: JSON.stringify(draft.file),
      artifact: draft.artifact,
      status: WAITING_ON_AGENT.status,
      waiting_on: WAITING_ON_AGENT.waitingOn,
      ...authored(draft),
      created_at: now,
      updated_at: now,
    })
    .execute()
  await appendEvent(db, 'annotation.created', draft.author.kind, { annotation_id: id })
  return getAnnotation(db, id)
}

export async function changeAnnotation(db: Db, id: string, decide: Decide): Promise<Annotation> {
  const annotation = await getAnnotation(db, id)
  const change = decide(annotation)
  if (!change) return annotation

  const { state, message, run, approve } = change
  const now = new Date().toISOString()
  if (message) {
    const body = JSON.stringify(message.body)
    await db
      .insertInto('messages')
      .values({ annotation_id: id, body, ...authored(message), created_at: now })
      .execute()
  }
  if (approve) {
    await db.updateTable('messages').set('approved', 1).where('annotation_id', '=', id).execute()
  }
  await db
    .updateTable('annotations')
    .set({
      status: state?.status,
      waiting_on: state?.waitingOn,
      run,
      approved: approve ? 1 : undefined,
      updated_at: now,
    })
    .where('id', '=', id)
    .execute()
  await appendEvent(db, change.event, change.actor, { annotation_id: id })
  return getAnnotation(db, id)
}
