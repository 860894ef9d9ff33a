import { createHash } from 'node:crypto'
import type { Pool } from 'pg'
import type PgBoss from 'pg-boss'
import type { Run } from '../../model/run.ts'
import { importPeer } from '../project/optional-peer.ts'

/** No project's schema has this name, since a project's name has no "_". */
const SCHEMA = 'pinloop__queue'
/** A worker's death shows in its lease. The queue's own limit is only the last resort. */
const JOB = { retryLimit: 3, expireInHours: 23 }

export type Job = { id: string; run: string }

/** The runs that wait for a worker, in pg-boss. */
export type Queue = {
  /** Throws where the queue cannot be had. */
  prepare: (project: string) => Promise<unknown>
  /** Adding a run twice adds one job. */
  add: (project: string, run: Run) => Promise<void>
  take: (project: string) => Promise<Job | undefined>
  find: (
    project: string,
    run: Run,
  ) => Promise<(Job & Pick<PgBoss.JobWithMetadata, 'state' | 'startedOn'>) | undefined>
  complete: (project: string, job: Job) => Promise<void>
  /** Offers it again, unless it has had all its tries. */
  giveBack: (project: string, job: Job) => Promise<void>
  close: () => Promise<void>
}

function idOf(project: string, { name, createdAt }: Run): string {
  const digest = createHash('sha256').update(`${project} ${name} ${createdAt}`).digest('hex')
  return digest.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

export function createQueue(pool: Pool): Queue {
  let starting: Promise<PgBoss> | undefined
  const made = new Set<string>()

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
    // Its upkeep tries again by itself.
    return boss.on('error', () => undefined).start()
  }

  async function queueOf(project: string): Promise<[PgBoss, string]> {
    const boss = await (starting ??= start()).catch((error: unknown) => {
      starting = undefined
      throw error
    })
    const name = `runs-${project}`
    // Two processes that make one queue at once can deadlock, and Postgres then lets one through.
    if (!made.has(name)) await boss.createQueue(name).catch(() => boss.createQueue(name))
    made.add(name)
    return [boss, name]
  }

  return {
    prepare: queueOf,
    async add(project, run) {
      const [boss, name] = await queueOf(project)
      await boss.send(name, { run: run.name }, { id: idOf(project, run), ...JOB })
    },
    async take(project) {
      const [boss, name] = await queueOf(project)
      const [job] = await boss.fetch<{ run: string }>(name)
      return job && { id: job.id, run: job.data.run }
    },
    async find(project, run) {
      const [boss, name] = await queueOf(project)
      const job = await boss.getJobById(name, idOf(project, run))
      return job ? { ...job, run: run.name } : undefined
    },
    async complete(project, { id }) {
      const [boss, name] = await queueOf(project)
      await boss.complete(name, id)
    },
    async giveBack(project, { id }) {
      const [boss, name] = await queueOf(project)
      await boss.fail(name, id)
    },
    close: async () => (await starting?.catch(() => undefined))?.stop({ graceful: false }),
  }
}
