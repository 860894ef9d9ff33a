import type { PinloopEvent } from '../../model/event.ts'
import * as annotationReads from './annotation-reads.ts'
import * as annotationWrites from './annotation-writes.ts'
import * as baselines from './baselines.ts'
import { eventsAfter, lastSeq } from './event-log.ts'
import * as custody from './run-custody.ts'
import * as runs from './runs.ts'
import * as sightings from './sightings.ts'
import { openSqlite } from './sqlite.ts'
import * as stints from './stints.ts'
import type { Db } from './tables.ts'
import * as takenEdits from './taken-edits.ts'
import * as transfers from './transfers.ts'

/** The next page of the log. For a reporter, the events of others come with no subject. */
async function readEvents(db: Db, after: number, reporter?: string): Promise<PinloopEvent[]> {
  const { listAnnotations, countAnnotations } = annotationReads
  const events: PinloopEvent[] = []
  for (const { seq, type, actor, annotation_id: id, run: name } of await eventsAfter(db, after)) {
    const [annotation = null] = id
      ? await listAnnotations(db, { id, reporter, withDeleted: true })
      : []
    const deleted = annotation !== null && (await countAnnotations(db, { id: annotation.id })) === 0
    const run = name && reporter === undefined ? await runs.getRun(db, name) : null
    events.push({ seq, type, actor, annotation, deleted, run })
  }
  return events
}

const QUERIES = {
  ...annotationReads,
  ...annotationWrites,
  ...runs,
  ...custody,
  ...baselines,
  ...takenEdits,
  ...stints,
  ...sightings,
  ...transfers,
  eventsAfter: readEvents,
  lastSeq,
}

/** Any other query writes, and is all or nothing. */
const READS = /^(list|get|count)|^(eventsAfter|lastSeq)$/

type Query = (db: Db, ...args: never[]) => Promise<unknown>
type Bound<It> = It extends (db: Db, ...args: infer Args) => infer Result
  ? (...args: Args) => Result
  : never
type Queries = { [Name in keyof typeof QUERIES]: Bound<(typeof QUERIES)[Name]> }

/** Every write to an annotation or a run appends its event in the same transaction. */
export type Store = Queries & {
  /** Makes several writes all or nothing. Only the store may be awaited inside. */
  transaction<Value>(work: (store: Store) => Promise<Value>): Promise<Value>
  close(): Promise<void>
}

function storeOn(db: Db): Store {
  const write = <Value>(work: (tx: Db) => Promise<Value>): Promise<Value> =>
    db.isTransaction ? work(db) : db.transaction().execute(work)
  const bound = Object.entries<Query>(QUERIES).map(([name, query]) => [
    name,
    (...args: never[]) =>
      READS.test(name) ? query(db, ...args) : write((tx) => query(tx, ...args)),
  ])
  return {
    ...(Object.fromEntries(bound) as Queries),
    transaction: (work) => write((tx) => work(storeOn(tx))),
    close: () => db.destroy(),
  }
}

export async function openStore(file: string): Promise<Store> {
  return storeOn(await openSqlite(file))
}
