import { sql, type Selectable } from 'kysely'
import type {
  Annotation,
  OptionalAnnotationFields,
  Message,
} from '../../model/annotations/annotation.ts'
import { searchWordsOf } from '../../model/annotations/search.ts'
import { PinloopError } from '../../model/error.ts'
import { groupBy } from '../../model/group-by.ts'
import type { Artifact, Category, Status } from '../../model/enums.ts'
import { fromJson, type Db, type Tables } from '../database/tables.ts'

export type AnnotationFilter = {
  id?: string | undefined
  ids?: string[] | undefined
  held?: boolean | undefined
  /** If true, leaves out annotations held back to be sent as a batch, and those by a person that need approval. */
  forAgent?: boolean | undefined
  status?: Status | undefined
  run?: string | undefined
  reporter?: string | undefined
  cluster?: string | undefined
  category?: Category | undefined
  /** If true, matches only annotations whose note or one of whose replies needs approval. */
  unapproved?: boolean | undefined
  clientId?: string | undefined
  cause?: string | undefined
  artifact?: Artifact | undefined
  waitingOn?: 'agent' | 'person' | undefined
  page?: string | undefined
  /** Words that must all occur in the id, note, replies, element text, page path, file path or component name. */
  search?: string | undefined
  newestFirst?: boolean | undefined
  /** If true, matches annotations that are open or being worked on, or whose run is not yet accepted or discarded. */
  active?: boolean | undefined
  /** Deleted annotations are left out unless this is true. */
  withDeleted?: boolean | undefined
  limit?: number | undefined
  offset?: number | undefined
}

const COLUMNS = {
  id: 'id',
  status: 'status',
  run: 'run',
  reporter: 'reporter',
  cluster: 'cluster',
  category: 'category',
  clientId: 'client_id',
  cause: 'cause',
  artifact: 'artifact',
  waitingOn: 'waiting_on',
  page: 'page_path',
} as const

function selectMatching(db: Db, filter: AnnotationFilter) {
  let query = db.selectFrom('annotations')
  for (const [key, column] of Object.entries(COLUMNS)) {
    const value = filter[key as keyof typeof COLUMNS]
    if (value !== undefined) query = query.where(column, '=', value)
  }
  for (const word of searchWordsOf(filter.search ?? '')) {
    const pattern = `%${word.replace(/[%_!]/g, '!$&')}%`
    query = query.where(sql<boolean>`words like ${pattern} escape '!'`)
  }
  if (filter.ids) query = query.where('id', 'in', filter.ids)
  if (filter.held !== undefined) query = query.where('held', '=', filter.held ? 1 : 0)
  if (filter.forAgent) {
    query = query
      .where('held', '=', 0)
      .where((is) => is('approved', '=', 1).or('author_kind', '=', 'agent'))
  }
  if (filter.unapproved) {
    const waiting = db.selectFrom('messages').select('annotation_id').where('approved', '=', 0)
    query = query.where((is) => is('approved', '=', 0).or('id', 'in', waiting))
  }
  if (!filter.withDeleted) query = query.where('deleted', '=', 0)
  if (!filter.active) return query
  const openRuns = db.selectFrom('runs').select('name').where('status', 'in', ['running', 'ready'])
  return query.where((is) =>
    is.or([is('status', 'in', ['open', 'working']), is('run', 'in', openRuns)]),
  )
}

/** Below this many annotations, their replies and clusters are fetched by an id list. Databases limit such lists. */
const MAX_ID_LIST = 1000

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
    held: row.held === 1,
    run: row.run,
    preview: row.preview,
    cause: row.cause,
    ...fromJson<OptionalAnnotationFields>(row.extras),
    createdAt: row.created_at,
    updatedAt: row.updated_at,
  }
}

/** Lists the annotations that match a filter, oldest first by default. */
export async function listAnnotations(
  db: Db,
  filter: AnnotationFilter = {},
): Promise<Annotation[]> {
  const page = selectMatching(db, filter)
    .orderBy('position', filter.newestFirst ? 'desc' : 'asc')
    .limit(filter.limit ?? Number.MAX_SAFE_INTEGER)
    .offset(filter.offset ?? 0)
  const rows = await page.selectAll().execute()
  if (rows.length === 0) return []
  const isFew = rows.length < MAX_ID_LIST
  const replies = await db
    .selectFrom('messages')
    .selectAll()
    .where('annotation_id', 'in', isFew ? rows.map(({ id }) => id) : page.select('id'))
    .orderBy('position')
    .execute()
  const threads = groupBy(replies, (reply) => reply.annotation_id, toMessage)
  const clusterIds = rows.flatMap(({ cluster }) => cluster ?? [])
  const all = db.selectFrom('clusters').selectAll()
  const found =
    clusterIds.length > 0 ? await (isFew ? all.where('id', 'in', clusterIds) : all).execute() : []
  const clusters = new Map(found.map((it) => [it.id, it]))
  return rows.map((row) => {
    const cluster = clusters.get(row.cluster ?? '')
    return { ...toAnnotation(row, threads.get(row.id) ?? []), ...(cluster && { cluster }) }
  })
}

export async function countAnnotations(db: Db, filter: AnnotationFilter = {}): Promise<number> {
  const { total } = await selectMatching(db, filter)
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

/** Lists the pages that have annotations, starting with the page that has the most. */
export function listPages(db: Db, limit: number): Promise<{ path: string; total: number }[]> {
  return selectMatching(db, {})
    .select(({ fn }) => ['page_path as path', fn.countAll<number>().as('total')])
    .where('page_path', 'is not', null)
    .$narrowType<{ path: string }>()
    .groupBy('page_path')
    .orderBy('total', 'desc')
    .limit(limit)
    .execute()
}

type StateCount = Pick<Annotation, 'status' | 'waitingOn'> & { isFree: boolean; total: number }

/** Counts annotations by thread state. `isFree` means approved, and not held back to be sent later as a batch. */
export async function countByState(db: Db, filter: AnnotationFilter): Promise<StateCount[]> {
  const rows = await selectMatching(db, filter)
    .select(['status', 'waiting_on', 'approved', 'held'])
    .select(({ fn }) => fn.countAll<number>().as('total'))
    .groupBy(['status', 'waiting_on', 'approved', 'held'])
    .execute()
  return rows.map(({ status, waiting_on: waitingOn, approved, held, total }) => ({
    status,
    waitingOn,
    isFree: approved === 1 && held === 0,
    total,
  }))
}
