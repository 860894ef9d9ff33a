import type { Selectable } from 'kysely'
import { PinloopError } from '../../model/error.ts'
import type { EventType } from '../../model/runs/event.ts'
import { groupBy } from '../../model/group-by.ts'
import { BY_HAND, type Run, type RunItem } from '../../model/runs/run.ts'
import { appendEvent } from './event-log.ts'
import { fromJson, timeFromNow, type Db, type Tables } from '../database/tables.ts'

export type RunDraft = Pick<
  Run,
  'name' | 'agent' | 'branch' | 'worktree' | 'checkout' | 'origin' | 'base' | 'family'
>
export type RunChange = Partial<Omit<Run, 'name' | 'family' | 'items' | 'createdAt'>>
export type NewRunItem = Omit<RunItem, 'number' | 'state' | 'by'> & Partial<Pick<RunItem, 'by'>>

const STATUS_EVENTS = {
  running: ['run.started', 'person'],
  ready: ['run.finished', 'agent'],
  accepted: ['run.accepted', 'person'],
  discarded: ['run.discarded', 'person'],
} as const satisfies Record<Run['status'], [EventType, string]>

function toItem(row: Selectable<Tables['run_items']>): RunItem {
  return {
    id: row.annotation_id,
    number: row.position,
    title: fromJson(row.title),
    outcome: row.outcome,
    by: row.made_by,
    summary: fromJson(row.summary),
    commit: row.commit_id,
    state: row.state,
    cause: row.cause,
    seconds: row.seconds,
    usage: fromJson(row.usage),
    proof: fromJson(row.proof),
  }
}

/** Lists runs with their items, oldest first. */
export async function listRuns(
  db: Db,
  filter: { name?: string; family?: string; worktree?: string; status?: Run['status'] } = {},
): Promise<Run[]> {
  const query = db
    .selectFrom('runs')
    .where((is) => is.and(filter))
    .orderBy('position')
  const rows = await query
    .select(['name', 'status', 'agent', 'branch', 'worktree', 'checkout', 'origin', 'base', 'tip'])
    .select(['family', 'reads', 'remaining', 'error', 'progress'])
    .select(['left_out as leftOut', 'created_at as createdAt'])
    .execute()
  const itemRows = await db
    .selectFrom('run_items')
    .selectAll()
    .where('run', 'in', query.select('name'))
    .orderBy('position')
    .execute()
  const items = groupBy(itemRows, (row) => row.run, toItem)
  return rows.map((row) => ({
    ...row,
    progress: fromJson(row.progress),
    leftOut: fromJson(row.leftOut),
    items: items.get(row.name) ?? [],
  }))
}

export async function getRun(db: Db, name: string): Promise<Run> {
  const [run] = await listRuns(db, { name })
  if (run) return run
  throw new PinloopError('not-found', `There is no run "${name}". See them all with: pinloop runs`)
}

/** Adds a run with the status `running`, locked by the process `holder`. */
export async function addRun(db: Db, draft: RunDraft, holder: string): Promise<Run> {
  const started = { status: 'running', reads: 0, remaining: 0, holder } as const
  const row = { ...draft, ...started, created_at: timeFromNow(0) }
  await db.insertInto('runs').values(row).execute()
  await appendEvent(db, 'run.started', 'person', { run: draft.name })
  return getRun(db, draft.name)
}

export async function changeRun(db: Db, name: string, change: RunChange): Promise<Run> {
  const { leftOut, ...columns } = change
  const { progress, status } = columns
  await db
    .updateTable('runs')
    .set({
      ...columns,
      progress: progress && JSON.stringify(progress),
      left_out: leftOut && JSON.stringify(leftOut),
    })
    .where('name', '=', name)
    .execute()
  const [type, actor] = status ? STATUS_EVENTS[status] : (['run.progressed', 'agent'] as const)
  await appendEvent(db, type, actor, { run: name })
  return getRun(db, name)
}

/** Deletes a run that failed to start. A `run.discarded` event without a run updates clients that saw it start. */
export async function removeRun(db: Db, name: string): Promise<void> {
  await db.deleteFrom('events').where('run', '=', name).execute()
  await db.deleteFrom('runs').where('name', '=', name).execute()
  await appendEvent(db, 'run.discarded', 'agent')
}

/** Records a task's result in a run. It replaces earlier results for the item that were dropped or not `done`. */
export async function addRunItem(db: Db, run: string, item: NewRunItem): Promise<void> {
  await db
    .deleteFrom('run_items')
    .where((is) => is.and({ run, annotation_id: item.id }))
    .where((is) => is('outcome', '!=', 'done').or('state', '=', 'dropped'))
    .where('annotation_id', '!=', BY_HAND)
    .execute()
  await db
    .insertInto('run_items')
    .values({
      run,
      annotation_id: item.id,
      title: JSON.stringify(item.title),
      outcome: item.outcome,
      made_by: item.by,
      summary: JSON.stringify(item.summary),
      commit_id: item.commit,
      cause: item.cause,
      seconds: item.seconds,
      usage: JSON.stringify(item.usage),
      proof: JSON.stringify(item.proof),
    })
    .execute()
  await appendEvent(db, 'run.progressed', 'agent', { run })
}

export async function changeRunItems(
  db: Db,
  run: string,
  changes: (Pick<RunItem, 'number'> & Partial<Pick<RunItem, 'state' | 'commit'>>)[],
): Promise<Run> {
  for (const { number, state, commit } of changes) {
    await db
      .updateTable('run_items')
      .set({ state, commit_id: commit })
      .where('position', '=', number)
      .execute()
  }
  await appendEvent(db, 'run.progressed', 'person', { run })
  return getRun(db, run)
}
