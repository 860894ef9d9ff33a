import type { Annotation } from '../../model/annotations/annotation.ts'
import { addAnnotations, type AnnotationDraft } from './annotation-inserts.ts'
import * as annotationReads from './annotation-reads.ts'
import * as annotationWrites from './annotation-updates.ts'
import * as baselines from './baselines.ts'
import * as paths from './checkout-paths.ts'
import * as clusters from './clusters.ts'
import * as deliveries from './deliveries.ts'
import type { Database } from '../database/dialect.ts'
import { deprecatedMethodsOf, type DeprecatedMethods } from './deprecated-methods.ts'
import * as erasure from './erasure.ts'
import { appendEvent } from './event-log.ts'
import * as eventReads from './event-reads.ts'
import * as flight from './flight-recorder.ts'
import { createFollower, type FollowEvents } from './follow-events.ts'
import { batchCalls } from './batch-calls.ts'
import { checkIntegrity } from './integrity.ts'
import * as leases from './leases.ts'
import * as listeners from './listeners.ts'
import * as syncBases from './sync-bases.ts'
import * as pageCalls from './page-calls.ts'
import * as pictures from './pictures.ts'
import * as runLocks from './run-locks.ts'
import * as runs from './runs.ts'
import * as settings from './settings.ts'
import * as sourceSnapshots from './source-snapshots.ts'
import { openSqlite } from './sqlite.ts'
import * as agentSessions from './agent-sessions.ts'
import type { Db } from '../database/tables.ts'
import * as claimedEdits from './claimed-edits.ts'
import * as tokens from './tokens.ts'
import * as applyJournal from './apply-journal.ts'

const QUERIES = {
  ...annotationReads,
  ...annotationWrites,
  ...runs,
  ...runLocks,
  ...paths,
  ...baselines,
  ...claimedEdits,
  ...agentSessions,
  ...sourceSnapshots,
  ...applyJournal,
  ...listeners,
  ...pageCalls,
  ...eventReads,
  ...clusters,
  ...deliveries,
  ...erasure,
  ...flight,
  ...leases,
  ...syncBases,
  ...pictures,
  ...settings,
  ...tokens,
  addAnnotations,
  appendEvent,
  checkIntegrity,
}

type Query = (db: Db, ...args: never[]) => Promise<unknown>

/** These queries only read, and take no lock. Every other query runs in a write transaction. */
const READS = new Set<Query>([
  ...Object.values({ ...annotationReads, ...eventReads }),
  agentSessions.listAgentSessions,
  agentSessions.getActiveAgentSession,
  baselines.listBaselines,
  baselines.getBranchTip,
  baselines.listBranchTips,
  claimedEdits.listClaimedEdits,
  applyJournal.listJournalEntries,
  paths.listRunPaths,
  clusters.listCandidates,
  clusters.listClusters,
  erasure.listSenders,
  deliveries.listDeliveries,
  deliveries.countDeliveries,
  deliveries.getClusterIssue,
  flight.getTailing,
  flight.listFlightEntries,
  listeners.countListeners,
  leases.getLease,
  settings.getSetting,
  syncBases.getSyncBase,
  pageCalls.listPageCalls,
  pageCalls.getPageAnswer,
  pictures.getPicture,
  sourceSnapshots.getSourceSnapshots,
  runs.listRuns,
  runs.getRun,
  runLocks.getRunLock,
  runLocks.listUnfinishedRuns,
  tokens.listTokens,
  tokens.getToken,
  tokens.listTokenAddresses,
])

type Bound<It> = It extends (db: Db, ...args: infer Args) => infer Result
  ? (...args: Args) => Result
  : never
type Queries = settings.SettingQueries & {
  [Name in Exclude<keyof typeof QUERIES, keyof settings.SettingQueries>]: Bound<
    (typeof QUERIES)[Name]
  >
}

/** A project's database. Every write to an annotation or a run appends its event in the same transaction. */
export type Store = Queries &
  DeprecatedMethods<Queries> & {
    addAnnotation(draft: AnnotationDraft): Promise<Annotation>
    /** Runs `work` in one transaction. It holds the write lock, so `work` must await nothing but the store. */
    transaction<Value>(work: (store: Store) => Promise<Value>): Promise<Value>
    followEvents: FollowEvents
    /** Removes erased data from SQLite's write-ahead log. Does nothing on Postgres. */
    sweep(): Promise<unknown>
    close(): Promise<void>
  }

export function createStore(database: Database): Store {
  const { db, explain = (error) => error } = database
  const fail = (error: unknown): never => {
    throw explain(error)
  }
  const write = <Value>(work: (tx: Db) => Promise<Value>): Promise<Value> =>
    db.isTransaction ? work(db) : database.write(work).catch(fail)
  const bound = Object.entries<Query>(QUERIES).map(([name, query]) => [
    name,
    (...args: never[]) =>
      READS.has(query) ? query(db, ...args).catch(fail) : write((tx) => query(tx, ...args)),
  ])
  const queries = Object.fromEntries(bound) as Queries
  return {
    ...queries,
    ...deprecatedMethodsOf(queries),
    addAnnotation: batchCalls(queries.addAnnotations),
    followEvents: createFollower(queries),
    transaction: (work) => write((tx) => work(createStore({ ...database, db: tx }))),
    sweep: async () => database.sweep?.(),
    close: () => database.close(),
  }
}

export async function openStore(file: string): Promise<Store> {
  return createStore(await openSqlite(file))
}
