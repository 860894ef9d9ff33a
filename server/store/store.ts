import type { Annotation } from '../../model/annotation.ts'
import type { PinloopEvent } from '../../model/event.ts'
import type { Run, RunItem } from '../../model/run.ts'
import {
  countAnnotations,
  getAnnotation,
  listAnnotations,
  type AnnotationFilter,
} from './annotation-reads.ts'
import {
  addAnnotation,
  changeAnnotation,
  type AnnotationDraft,
  type Decide,
} from './annotation-writes.ts'
import { eventsAfter, lastSeq } from './event-log.ts'
import {
  addRun,
  addRunItem,
  changeRun,
  getRun,
  listRunProcesses,
  listRuns,
  type RunChange,
  type RunDraft,
} from './runs.ts'
import { openSqlite } from './sqlite.ts'
import type { Db } from './tables.ts'

/** Every write appends its event in the same transaction. */
export type Store = {
  listAnnotations(filter?: AnnotationFilter): Promise<Annotation[]>
  countAnnotations(filter?: AnnotationFilter): Promise<number>
  getAnnotation(id: string, filter?: AnnotationFilter): Promise<Annotation>
  addAnnotation(draft: AnnotationDraft): Promise<Annotation>
  changeAnnotation(id: string, decide: Decide, filter?: AnnotationFilter): Promise<Annotation>

  listRuns(): Promise<Run[]>
  listRunProcesses(): Promise<{ name: string; pid: number }[]>
  getRun(name: string): Promise<Run>
  addRun(draft: RunDraft): Promise<Run>
  changeRun(name: string, change: RunChange): Promise<Run>
  addRunItem(run: string, item: RunItem): Promise<void>

  /** The next page of the log. For a reporter, the events of others come with no subject. */
  eventsAfter(seq: number, reporter?: string): Promise<PinloopEvent[]>
  lastSeq(): Promise<number>

  /** Makes several writes all or nothing. Only the store may be awaited inside. */
  transaction<Value>(work: (store: Store) => Promise<Value>): Promise<Value>
  close(): Promise<void>
}

async function readEvents(db: Db, after: number, reporter?: string): Promise<PinloopEvent[]> {
  const events: PinloopEvent[] = []
  for (const { seq, type, actor, annotation_id: id, run: name } of await eventsAfter(db, after)) {
    const [annotation = null] = id
      ? await listAnnotations(db, { id, reporter, withDeleted: true })
      : []
    const deleted = annotation !== null && (await countAnnotations(db, { id: annotation.id })) === 0
    const run = name && reporter === undefined ? await getRun(db, name) : null
    events.push({ seq, type, actor, annotation, deleted, run })
  }
  return events
}

function storeOn(db: Db): Store {
  const write = <Value>(work: (tx: Db) => Promise<Value>): Promise<Value> =>
    db.isTransaction ? work(db) : db.transaction().execute(work)
  return {
    listAnnotations: (filter = {}) => listAnnotations(db, filter),
    countAnnotations: (filter = {}) => countAnnotations(db, filter),
    getAnnotation: (id, filter) => getAnnotation(db, id, filter),
    addAnnotation: (draft) => write((tx) => addAnnotation(tx, draft)),
    changeAnnotation: (id, decide, filter) =>
      write((tx) => changeAnnotation(tx, id, decide, filter)),
    listRuns: () => listRuns(db),
    listRunProcesses: () => listRunProcesses(db),
    getRun: (name) => getRun(db, name),
    addRun: (draft) => write((tx) => addRun(tx, draft)),
    changeRun: (name, change) => write((tx) => changeRun(tx, name, change)),
    addRunItem: (run, item) => write((tx) => addRunItem(tx, run, item)),
    eventsAfter: (seq, reporter) => readEvents(db, seq, reporter),
    lastSeq: () => lastSeq(db),
    transaction: (work) => write((tx) => work(storeOn(tx))),
    close: () => db.destroy(),
  }
}

export async function openStore(file: string): Promise<Store> {
  return storeOn(await openSqlite(file))
}
