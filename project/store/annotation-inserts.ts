import { randomInt } from 'node:crypto'
import type { Insertable } from 'kysely'
import type { Annotation, OptionalAnnotationFields } from '../../model/annotations/annotation.ts'
import { reportLocationOf } from '../../model/annotations/cluster-reports.ts'
import { WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import { searchColumnsOf } from '../database/annotation-index.ts'
import { listAnnotations } from './annotation-reads.ts'
import { addMessage, authorColumnsOf } from './messages.ts'
import type { Db, Tables } from '../database/tables.ts'

/** The characters of annotation ids. Look-alikes such as `l` and `1` are left out, because users type the ids. */
const ID_ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789'

/** Fields that a new annotation has only if it is imported, or created by a run. */
type HistoryField =
  'id' | 'status' | 'waitingOn' | 'messages' | 'createdAt' | 'run' | 'preview' | 'cause'
type DetailField =
  'targets' | 'page' | 'file' | 'gesture' | 'context' | 'category' | 'held' | 'picture'

export type AnnotationDraft = Pick<Annotation, 'note' | 'artifact' | 'author' | 'approved'> &
  Partial<Pick<Annotation, DetailField | HistoryField>> &
  OptionalAnnotationFields & {
    clientId: string
    /** The key that identifies the author, unless the author is the owner. */
    sender?: string | undefined
  }

const keyOf = (sender = '', clientId: string): string => `${sender} ${clientId}`

async function generateIds(db: Db, count: number): Promise<string[]> {
  const ids = Array.from({ length: count }, () =>
    Array.from({ length: 6 }, () => ID_ALPHABET[randomInt(ID_ALPHABET.length)]).join(''),
  )
  const existing = await db.selectFrom('annotations').select('id').where('id', 'in', ids).execute()
  return existing.length === 0 && new Set(ids).size === count ? ids : generateIds(db, count)
}

function toRow(draft: AnnotationDraft, id: string, now: string): Insertable<Tables['annotations']> {
  const { note, targets = [], page = null, file = null, messages = [] } = draft
  const { build, recent, recording, reporter, triage } = draft
  type Extras = Record<keyof OptionalAnnotationFields, unknown>
  const extras: Extras = { build, recent, recording, reporter, triage }
  const { status, waitingOn } = { ...WAITING_ON_AGENT, ...draft }
  const keys = reportLocationOf({ targets, page })
  return {
    id,
    client_id: draft.clientId,
    reporter: draft.sender ?? '',
    note: JSON.stringify(note),
    targets: JSON.stringify(targets),
    page: JSON.stringify(page),
    file: JSON.stringify(file),
    gesture: JSON.stringify(draft.gesture ?? null),
    context: JSON.stringify(draft.context ?? null),
    extras: JSON.stringify(extras),
    picture: draft.picture ?? null,
    category: draft.category ?? null,
    artifact: draft.artifact,
    status,
    waiting_on: waitingOn,
    held: draft.held ? 1 : 0,
    run: draft.run ?? null,
    preview: draft.preview ?? null,
    cause: draft.cause ?? null,
    ...authorColumnsOf(draft),
    ...searchColumnsOf({ id, note, targets, page, file, messages }),
    source_key: keys.source,
    anchor_key: keys.anchor,
    page_key: keys.page,
    created_at: draft.createdAt ?? now,
    updated_at: now,
  }
}

/** Adds annotations. If a sender repeats a `clientId`, as in a retry, the earlier annotation is returned instead. */
export async function addAnnotations(db: Db, submitted: AnnotationDraft[]): Promise<Annotation[]> {
  // NUL characters and lone surrogates are replaced, because neither SQLite nor Postgres returns them unchanged.
  const drafts = submitted.map((it) => ({
    ...it,
    clientId: it.clientId.replaceAll('\0', '\ufffd').replace(/\p{Cs}/gu, '\ufffd'),
  }))
  const keys = drafts.map(({ sender = '', clientId }) => ({
    reporter: sender,
    client_id: clientId,
  }))
  const earlier = await db
    .selectFrom('annotations')
    .select(['id', 'reporter', 'client_id'])
    .where((is) => is.or(keys.map((key) => is.and(key))))
    .execute()
  const ids = new Map(earlier.map((row) => [keyOf(row.reporter, row.client_id), row.id]))
  const [free, now] = [await generateIds(db, drafts.length), new Date().toISOString()]
  const fresh: { id: string; draft: AnnotationDraft }[] = []
  for (const [index, draft] of drafts.entries()) {
    const [key, id] = [keyOf(draft.sender, draft.clientId), draft.id ?? free[index] ?? '']
    if (ids.has(key)) continue
    fresh.push({ id, draft })
    ids.set(key, id)
  }

  if (fresh.length > 0) {
    const rows = fresh.map(({ id, draft }) => toRow(draft, id, now))
    await db.insertInto('annotations').values(rows).execute()
    for (const { id, draft } of fresh)
      for (const message of draft.messages ?? []) await addMessage(db, id, message)
    const events = fresh.map(({ id, draft: { held, author, approved } }) => ({
      type: held ? ('annotation.held' as const) : ('annotation.created' as const),
      actor: author.kind,
      annotation_id: id,
      data: approved ? null : JSON.stringify({ unapproved: true }),
      created_at: now,
    }))
    await db.insertInto('events').values(events).execute()
  }
  const added = await listAnnotations(db, { ids: [...ids.values()], withDeleted: true })
  const byId = new Map(added.map((it) => [it.id, it]))
  return drafts.flatMap(
    ({ sender, clientId }) => byId.get(ids.get(keyOf(sender, clientId)) ?? '') ?? [],
  )
}
