import type { Cluster, Whereabouts } from '../../model/team/cluster.ts'
import { fromJson, type Db } from './tables.ts'

/** A new report is compared with this many of the latest on its source, and on its page. */
const CANDIDATES = 50

export type Candidate = Whereabouts & { id: string; note: string; cluster: string | null }

/** The latest open reports with this source or page, from before an annotation. */
export async function listCandidates(
  db: Db,
  by: 'source' | 'page',
  key: string,
  before: string,
): Promise<Candidate[]> {
  const rows = await db
    .selectFrom('annotations')
    .select([
      'id',
      'note',
      'cluster',
      'source_key as source',
      'anchor_key as anchor',
      'page_key as page',
    ])
    .where(`${by}_key`, '=', key)
    .where(
      'position',
      '<',
      db.selectFrom('annotations').select('position').where('id', '=', before),
    )
    .where((is) => is.and({ deleted: 0, author_kind: 'person' }).and('waiting_on', 'is not', null))
    .orderBy('position', 'desc')
    .limit(CANDIDATES)
    .execute()
  return rows.map((row) => ({ ...row, note: fromJson(row.note) }))
}

/** Senders with no secret of their own cannot be told apart, and count as one person. */
export async function recountCluster(db: Db, id: string): Promise<void> {
  const counts = await db
    .selectFrom('annotations')
    .select(({ fn }) => [
      fn.countAll<number>().as('reports'),
      fn.count<number>('reporter').distinct().as('people'),
    ])
    .where((is) => is.and({ cluster: id, deleted: 0 }))
    .executeTakeFirstOrThrow()
  await db
    .insertInto('clusters')
    .values({ id, ...counts })
    .onConflict((conflict) => conflict.column('id').doUpdateSet(counts))
    .execute()
}

/** Puts annotations into a cluster, or with null into none. */
export async function setCluster(db: Db, ids: string[], cluster: string | null): Promise<void> {
  const left = await db
    .selectFrom('annotations')
    .select('cluster')
    .distinct()
    .where('id', 'in', ids)
    .execute()
  await db.updateTable('annotations').set({ cluster }).where('id', 'in', ids).execute()
  for (const id of new Set([cluster, ...left.map((it) => it.cluster)]))
    if (id) await recountCluster(db, id)
}

export async function mergeClusters(db: Db, from: string[], into: string): Promise<void> {
  await db.updateTable('annotations').set({ cluster: into }).where('cluster', 'in', from).execute()
  await db.deleteFrom('clusters').where('id', 'in', from).execute()
  await recountCluster(db, into)
}

/** Those with an open report, the most people first. `latest` is the id of the newest such report. */
export async function listClusters(
  db: Db,
  limit: number,
  offset: number,
): Promise<(Cluster & { latest: string })[]> {
  const counted = db.selectFrom('clusters').where('reports', '>', 1).selectAll()
  const withLatest = counted.select((query) =>
    query
      .selectFrom('annotations')
      .select('annotations.id')
      .whereRef('cluster', '=', 'clusters.id')
      .where('deleted', '=', 0)
      .where('waiting_on', 'is not', null)
      .orderBy('position', 'desc')
      .limit(1)
      .as('latest'),
  )
  return db
    .selectFrom(withLatest.as('found'))
    .selectAll()
    .where('latest', 'is not', null)
    .$narrowType<{ latest: string }>()
    .orderBy('people', 'desc')
    .orderBy('reports', 'desc')
    .orderBy('id')
    .limit(limit)
    .offset(offset)
    .execute()
}
