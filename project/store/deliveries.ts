import { randomUUID } from 'node:crypto'
import type { Selectable } from 'kysely'
import type { Delivery, Issue } from '../../model/team/delivery.ts'
import { fromJson, timeFromNow, type Db, type Tables } from '../database/tables.ts'

type Progress = Pick<Delivery, 'attempts' | 'isUnanswered' | 'error' | 'issue'>

export type DeliveryFilter = {
  destination?: string | undefined
  annotationId?: string | undefined
  state?: Delivery['state'] | undefined
}

const UNTRIED: Progress = { attempts: 0, isUnanswered: false, error: null, issue: null }

function toDelivery(row: Selectable<Tables['deliveries']>): Delivery {
  const { id, destination, state } = row
  return {
    id,
    destination,
    annotationId: row.annotation_id,
    state,
    dueAt: row.due_at,
    ...fromJson<Progress>(row.progress),
    createdAt: row.created_at,
  }
}

/** Queues annotations to be sent to a destination, such as GitHub, except those already queued or sent there. */
export async function addDeliveries(
  db: Db,
  destination: string,
  ids: string[],
  dueInMs: number,
): Promise<void> {
  if (ids.length === 0) return
  const shared = {
    destination,
    state: 'waiting',
    due_at: timeFromNow(dueInMs),
    progress: JSON.stringify(UNTRIED),
    created_at: timeFromNow(0),
  } as const
  await db
    .insertInto('deliveries')
    .values(ids.map((id) => ({ id: randomUUID(), annotation_id: id, ...shared })))
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** Lists the records of reports that are queued for or sent to a destination such as GitHub, oldest first. */
export async function listDeliveries(
  db: Db,
  { destination, annotationId, state }: DeliveryFilter,
  limit = 1000,
): Promise<Delivery[]> {
  const rows = await db
    .selectFrom('deliveries')
    .selectAll()
    .where((is) => is.and({ destination, annotation_id: annotationId, state }))
    .orderBy('position')
    .limit(limit)
    .execute()
  return rows.map(toDelivery)
}

export async function countDeliveries(
  db: Db,
  destination: string,
  withinMs: number,
): Promise<number> {
  const { total } = await db
    .selectFrom('deliveries')
    .select(({ fn }) => fn.countAll<number>().as('total'))
    .where('destination', '=', destination)
    .where('created_at', '>', timeFromNow(-withinMs))
    .executeTakeFirstOrThrow()
  return total
}

export async function setDelivery(db: Db, delivery: Delivery): Promise<void> {
  const { id, state, dueAt, attempts, isUnanswered, error, issue } = delivery
  const progress = JSON.stringify({ attempts, isUnanswered, error, issue })
  await db
    .updateTable('deliveries')
    .set({ state, due_at: dueAt, progress })
    .where('id', '=', id)
    .execute()
}

/** Returns the newest tracker issue created by any report now in a group of similar reports, even after regrouping. */
export async function getClusterIssue(
  db: Db,
  destination: string,
  cluster: string,
): Promise<Issue | undefined> {
  const reports = db.selectFrom('annotations').select('id').where('cluster', '=', cluster)
  const row = await db
    .selectFrom('deliveries')
    .selectAll()
    .where((is) => is.and({ destination, state: 'done' }))
    .where('progress', 'like', '%"isNew":true%')
    .where('annotation_id', 'in', reports)
    .orderBy('position', 'desc')
    .limit(1)
    .executeTakeFirst()
  return (row && toDelivery(row).issue) ?? undefined
}

/** Before annotations are erased, hands the tracker issues that they created to other reports of the same problem. */
export async function reassignIssues(db: Db, ids: string[]): Promise<void> {
  const done = db
    .selectFrom('deliveries')
    .innerJoin('annotations', 'annotations.id', 'deliveries.annotation_id')
    .selectAll('deliveries')
    .select('cluster')
    .where('state', '=', 'done')
  const erased = done.where('annotation_id', 'in', ids).where('cluster', 'is not', null)
  for (const row of await erased.execute()) {
    const { issue, destination } = toDelivery(row)
    if (!issue?.isNew) continue
    const successor = await done
      .where('cluster', '=', row.cluster)
      .where('destination', '=', destination)
      .where('annotation_id', 'not in', ids)
      .executeTakeFirst()
    if (successor) await setDelivery(db, { ...toDelivery(successor), issue })
  }
}
