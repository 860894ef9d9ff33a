import type { OptionalAnnotationFields } from '../../model/annotations/annotation.ts'
import { reindex } from '../database/annotation-index.ts'
import { recountClusters } from './clusters.ts'
import { reassignIssues } from './deliveries.ts'
import { appendEvent } from './event-log.ts'
import { fromJson, timeFromNow, type Db } from '../database/tables.ts'
import { listTokens } from './tokens.ts'

const DEPENDENTS = ['messages', 'events', 'sightings', 'deliveries', 'mirrors', 'stints'] as const

/** Lists the sender keys that match an id or an email address. One person can have a key for each browser. */
export async function listSenders(db: Db, wanted: string): Promise<string[]> {
  const rows = await db
    .selectFrom('annotations')
    .select(['reporter', 'extras'])
    .distinct()
    .where('reporter', '!=', '')
    .execute()
  const people = [
    ...rows.map(({ reporter: id, extras }) => ({
      id,
      email: fromJson<OptionalAnnotationFields>(extras).reporter?.email,
    })),
    ...(await listTokens(db)).flatMap(({ person }) => person ?? []),
  ]
  const found = people.filter(
    ({ id, email }) => id === wanted || email?.toLowerCase() === wanted.toLowerCase(),
  )
  return [...new Set(found.map(({ id }) => id))]
}

/** Permanently deletes annotations. Only their ids are logged, so that synced checkouts erase their copies too. */
export async function eraseAnnotations(db: Db, ids: string[]): Promise<void> {
  if (ids.length === 0) return
  const clusters = await db
    .selectFrom('annotations')
    .select('cluster')
    .distinct()
    .where('id', 'in', ids)
    .execute()
  const clusterIds = clusters.map((it) => it.cluster)
  await reassignIssues(db, ids)
  for (const table of DEPENDENTS)
    await db.deleteFrom(table).where('annotation_id', 'in', ids).execute()
  // A run's items are retained because they record its commits, but their text is erased.
  await db
    .updateTable('run_items')
    .set({ title: '"Erased"', summary: '""', proof: 'null' })
    .where('annotation_id', 'in', ids)
    .execute()
  await db.deleteFrom('annotations').where('id', 'in', ids).execute()
  await recountClusters(db, clusterIds)
  const erased = { type: 'annotation.erased', actor: 'person', created_at: timeFromNow(0) } as const
  const events = ids.map((id) => ({ ...erased, data: JSON.stringify({ id }) }))
  await db.insertInto('events').values(events).execute()
}

/** Deletes a person's replies in all threads, and their tokens. Returns the number of replies. */
export async function eraseSender(db: Db, sender: string): Promise<number> {
  const deleted = await db
    .deleteFrom('messages')
    .where('reporter', '=', sender)
    .returning('annotation_id')
    .execute()
  for (const id of new Set(deleted.map((it) => it.annotation_id))) {
    await reindex(db, id)
    await db
      .updateTable('annotations')
      .set('updated_at', timeFromNow(0))
      .where('id', '=', id)
      .execute()
    await appendEvent(db, 'annotation.updated', 'agent', { annotation_id: id })
  }
  const tokenIds = db
    .selectFrom('tokens')
    .select('id')
    .where('details', 'like', `%"person":{"id":"${sender}"%`)
  await db.deleteFrom('token_addresses').where('token_id', 'in', tokenIds).execute()
  await db.deleteFrom('tokens').where('id', 'in', tokenIds).execute()
  return deleted.length
}

/**
 * Deletes what remains after all annotations are erased: clusters, pictures, file snapshots, flight recorder events,
 * logged IP addresses and personal tokens.
 */
export async function eraseProjectData(db: Db): Promise<void> {
  for (const table of ['clusters', 'token_addresses', 'file_texts', 'pictures', 'flight'] as const)
    await db.deleteFrom(table).execute()
  await db.deleteFrom('tokens').where('details', 'like', '%"person":{%').execute()
}
