import type { Selectable, SelectQueryBuilder } from 'kysely'
import type { Annotation, Message } from '../../model/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { groupBy } from '../../model/group-by.ts'
import type { Status } from '../../model/vocabulary.ts'
import { fromJson, type Db, type Tables } from './tables.ts'

export type AnnotationFilter = {
  id?: string | undefined
  status?: Status | undefined
  run?: string | undefined
  reporter?: string | undefined
  /** Open, in work, or resolved by a run that is neither accepted nor discarded. */
  active?: boolean | undefined
  /** Deleted annotations are left out unless this is true. */
  withDeleted?: boolean | undefined
  limit?: number | undefined
  offset?: number | undefined
}

function matching(
  db: Db,
  filter: AnnotationFilter,
): SelectQueryBuilder<Tables, 'annotations', object> {
  let query = db.selectFrom('annotations')
  for (const column of ['id', 'status', 'run', 'reporter'] as const) {
    const value = filter[column]
    if (value !== undefined) query = query.where(column, '=', value)
  }
  if (!filter.withDeleted) query = query.where('deleted', '=', 0)
  if (!filter.active) return query
  const openRuns = db.selectFrom('runs').select('name').where('status', 'in', ['running', 'ready'])
  return query.where((is) =>
    is.or([is('status', 'in', ['open', 'working']), is('run', 'in', openRuns)]),
  )
}

function toMessage(row: Selectable<Tables['messages']>): Message {
  return {
    author: { kind: row.author_kind, name: row.author_name },
    body: fromJson(row.body),
    approved: row.approved === 1,
    createdAt: row.created_at,
  }
}

function toAnnotation(row: Selectable<Tables['annotations']>, messages: Message[]): Annotation {
  return {
    id: row.id,
    note: fromJson(row.note),
    targets: fromJson(row.targets),
    page: fromJson(row.page),
    file: fromJson(row.file),
    gesture: fromJson(row.gesture),
    context: fromJson(row.context),
    picture: row.picture,
    category: row.category,
    artifact: row.artifact,
    status: row.status,
    waitingOn: row.waiting_on,
    messages,
    author: { kind: row.author_kind, name: row.author_name },
    approved: row.approved === 1,
    run: row.run,
    createdAt: row.created_at,
    updatedAt: row.updated_at,
  }
}

/** Oldest first. */
export async function listAnnotations(db: Db, filter: AnnotationFilter): Promise<Annotation[]> {
  const page = matching(db, filter)
    .orderBy('position')
    .limit(filter.limit ?? Number.MAX_SAFE_INTEGER)
    .offset(filter.offset ?? 0)
  const rows = await page.selectAll().execute()
  const replies = await db
    .selectFrom('messages')
    .selectAll()
    .where('annotation_id', 'in', page.select('id'))
    .orderBy('position')
    .execute()
  const threads = groupBy(replies, (reply) => reply.annotation_id, toMessage)
  return rows.map((row) => toAnnotation(row, threads.get(row.id) ?? []))
}

export async function countAnnotations(db: Db, filter: AnnotationFilter): Promise<number> {
  const { total } = await matching(db, filter)
    .select(({ fn }) => fn.countAll<number>().as('total'))
    .executeTakeFirstOrThrow()
  return total
}

export async function getAnnotation(
  db: Db,
  id: string,
  filter: AnnotationFilter = {},
): Promise<Annotation> {
  const [annotation] = await listAnnotations(db, { ...filter, id })
  if (annotation) return annotation
  throw new PinloopError(
    'not-found',
    `There is no annotation "${id}". See them all with: pinloop list`,
  )
}
