import { sql } from 'kysely'
import type { Cluster, ReportLocation } from '../../model/annotations/cluster-reports.ts'
import { fromJson, type Db } from '../database/tables.ts'

/** To find duplicates, a new report is compared with this many recent ones on its source, and as many on its page. */
const CANDIDATES = 50

export type Candidate = ReportLocation & { id: string; note: string; cluster: string | null }

/** Lists the latest open reports on one source position or page that are older than the annotation `before`. */
export async function listCandidates(
  db: Db,
  by: 'source' | 'page',
  key: string,
  before: string,
): Promise<Candidate[]> {
  const position = db.selectFrom('annotations').select('position').where('id', '=', before)
  const rows = await db
    .selectFrom('annotations')
    .select(['id', 'note', 'cluster'])
    .select(['source_key as source', 'anchor_key as anchor', 'page_key as page'])
    .where(`${by}_key`, '=', key)
    .where('position', '<', position)
    .where((is) => is.and({ deleted: 0, author_kind: 'person' }).and('waiting_on', 'is not', null))
    .orderBy('position', 'desc')
    .limit(CANDIDATES)
    .execute()
  return rows.map((row) => ({ ...row, note: fromJson(row.note) }))
}

/** Recounts the reports and people in these groups of similar reports. All anonymous reporters count as one person. */
export async function recountClusters(
  db: Db,
  clusterIds: (string | null | undefined)[],
): Promise<void> {
  const ids = [...new Set(clusterIds.flatMap((it) => it ?? []))]
  if (ids.length === 0) return
  await db.deleteFrom('clusters').where('id', 'in', ids).execute()
  const counts = db
    .selectFrom('annotations')
    .select(({ fn }) => [
      'cluster',
      fn.countAll().as('reports'),
      fn.count('reporter').distinct().as('people'),
    ])
    .where('cluster', 'in', ids)
    .where('deleted', '=', 0)
    .groupBy('cluster')
  await db.insertInto('clusters').columns(['id', 'reports', 'people']).expression(counts).execute()
}

/** Moves each annotation into the given cluster (a group of similar reports), or out of its cluster for null. */
export async function setClusters(
  db: Db,
  moves: [id: string, cluster: string | null][],
): Promise<void> {
  if (moves.length === 0) return
  const ids = moves.map(([id]) => id)
  const previous = await db
    .selectFrom('annotations')
    .select('cluster')
    .distinct()
    .where('id', 'in', ids)
    .execute()
  const cases = moves.map(([id, cluster]) => sql`when ${id} then ${cluster}`)
  await db
    .updateTable('annotations')
    .set({ cluster: sql`case id ${sql.join(cases, sql` `)} end` })
    .where('id', 'in', ids)
    .execute()
  const targets = moves.map(([, cluster]) => cluster)
  await recountClusters(db, [...targets, ...previous.map((it) => it.cluster)])
}

export async function mergeClusters(db: Db, from: string[], into: string): Promise<void> {
  await db.updateTable('annotations').set({ cluster: into }).where('cluster', 'in', from).execute()
  await recountClusters(db, [...from, into])
}

/** Lists groups of similar reports that have an open one, most people first. `latest` is the newest open one's id. */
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
