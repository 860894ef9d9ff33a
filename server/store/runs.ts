import { PinloopError } from '../../model/error.ts'
import { groupBy } from '../../model/group-by.ts'
import type { EventType } from '../../model/event.ts'
import type { Run, RunItem } from '../../model/run.ts'
import { appendEvent } from './event-log.ts'
import { fromJson, type Db } from './tables.ts'

export type RunDraft = Pick<Run, 'name' | 'agent' | 'branch' | 'worktree' | 'checkout' | 'base'>
export type RunChange = Partial<Pick<Run, 'status' | 'tip' | 'reads' | 'remaining' | 'error'>>

const STATUS_EVENTS = {
  running: ['run.progressed', 'agent'],
  ready: ['run.finished', 'agent'],
  accepted: ['run.accepted', 'person'],
  discarded: ['run.discarded', 'person'],
} as const satisfies Record<Run['status'], [EventType, string]>

/** Oldest first. */
export async function listRuns(db: Db, name?: string): Promise<Run[]> {
  const all = db.selectFrom('runs').orderBy('position')
  const query = name === undefined ? all : all.where('name', '=', name)
  const rows = await query.selectAll().execute()
  const itemRows = await db
    .selectFrom('run_items')
    .selectAll()
    .where('run', 'in', query.select('name'))
    .orderBy('position')
    .execute()
  const items = groupBy(
    itemRows,
    (row) => row.run,
    (row): RunItem => ({
      id: row.annotation_id,
      outcome: row.outcome,
      summary: fromJson(row.summary),
      commit: row.commit_id,
      proof: null,
    }),
  )
  return rows.map(({ position: _position, pid: _pid, created_at, ...run }) => ({
    ...run,
    items: items.get(run.name) ?? [],
    createdAt: created_at,
  }))
}

export async function getRun(db: Db, name: string): Promise<Run> {
  const [run] = await listRuns(db, name)
  if (run) return run
  throw new PinloopError('not-found', `There is no run "${name}". See them all with: pinloop runs`)
}

export function listRunProcesses(db: Db): Promise<{ name: string; pid: number }[]> {
  return db.selectFrom('runs').select(['name', 'pid']).where('status', '=', 'running').execute()
}

/** Registers a run as this process's. */
export async function addRun(db: Db, draft: RunDraft): Promise<Run> {
  await db
    .insertInto('runs')
    .values({
      ...draft,
      status: 'running',
      reads: 0,
      remaining: 0,
      pid: process.pid,
      created_at: new Date().toISOString(),
    })
    .execute()
  await appendEvent(db, 'run.started', 'person', { run: draft.name })
  return getRun(db, draft.name)
}

export async function changeRun(db: Db, name: string, change: RunChange): Promise<Run> {
  await db.updateTable('runs').set(change).where('name', '=', name).execute()
  const [type, actor] = STATUS_EVENTS[change.status ?? 'running']
  await appendEvent(db, type, actor, { run: name })
  return getRun(db, name)
}

export async function addRunItem(db: Db, run: string, item: RunItem): Promise<void> {
  await db
    .insertInto('run_items')
    .values({
      run,
      annotation_id: item.id,
      outcome: item.outcome,
      summary: JSON.stringify(item.summary),
      commit_id: item.commit,
    })
    .execute()
  await appendEvent(db, 'run.progressed', 'agent', { run })
}
