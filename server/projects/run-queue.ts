import { createHash } from 'node:crypto'
import type { Pool } from 'pg'
import type PgBoss from 'pg-boss'
import { debugError } from '../../model/debug.ts'
import type { Run } from '../../model/runs/run.ts'
import { importPeer } from '../../project/system/optional-peer.ts'
import { lazy } from '../../project/system/lazy.ts'

/** The queue's Postgres schema. No project's schema can have this name, since project names cannot contain "_". */
const SCHEMA = 'pinloop__queue'
/** Options for pg-boss jobs. A dead worker is detected by its expired lease, so the job's expiry is only a fallback. */
const JOB = { retryLimit: 3, expireInHours: 23 }

export type Job = { id: string; run: string }
type JobProgress = Pick<PgBoss.JobWithMetadata, 'state' | 'startedOn'>

/** The queue of runs that wait for a worker, stored in Postgres by pg-boss. */
export type Queue = {
  /** Creates a project's queue if needed. Throws if pg-boss is not installed or cannot start. */
  prepare: (project: string) => Promise<unknown>
  /** Queues a run. Adding the same run twice creates only one job. */
  add: (project: string, run: Run) => Promise<void>
  fetchNext: (project: string) => Promise<Job | undefined>
  find: (project: string, run: Run) => Promise<(Job & JobProgress) | undefined>
  complete: (project: string, job: Job) => Promise<void>
  /** Returns a job to the queue, unless it has reached its retry limit. */
  requeue: (project: string, job: Job) => Promise<void>
  close: () => Promise<void>
}

function jobIdOf(project: string, { name, createdAt }: Run): string {
  const digest = createHash('sha256').update(`${project} ${name} ${createdAt}`).digest('hex')
  return digest.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

export function createQueue(pool: Pool): Queue {
  const started = lazy(start)
  const createdQueues = new Set<string>()

  async function start(): Promise<PgBoss> {
    const { default: Boss } = await importPeer(
      () => import('pg-boss'),
      'pg-boss@10',
      'The queue of runs',
    )
    const boss = new Boss({
      db: { executeSql: (text, values) => pool.query(text, values) },
      schema: SCHEMA,
      schedule: false,
    })
    // pg-boss retries its own maintenance after an error.
    return boss.on('error', debugError).start()
  }

  async function queueOf(project: string): Promise<[PgBoss, string]> {
    const boss = await started.get()
    const name = `runs-${project}`
    // Two processes that create the same queue can deadlock. Postgres then aborts one of them, which retries here.
    if (!createdQueues.has(name)) await boss.createQueue(name).catch(() => boss.createQueue(name))
    createdQueues.add(name)
    return [boss, name]
  }

  return {
    prepare: queueOf,
    async add(project, run) {
      const [boss, name] = await queueOf(project)
      await boss.send(name, { run: run.name }, { id: jobIdOf(project, run), ...JOB })
    },
    async fetchNext(project) {
      const [boss, name] = await queueOf(project)
      const [job] = await boss.fetch<{ run: string }>(name)
      return job && { id: job.id, run: job.data.run }
    },
    async find(project, run) {
      const [boss, name] = await queueOf(project)
      const job = await boss.getJobById(name, jobIdOf(project, run))
      return job ? { ...job, run: run.name } : undefined
    },
    async complete(project, { id }) {
      const [boss, name] = await queueOf(project)
      await boss.complete(name, id)
    },
    async requeue(project, { id }) {
      const [boss, name] = await queueOf(project)
      await boss.fail(name, id)
    },
    close: async () => (await started.peek())?.stop({ graceful: false }),
  }
}
