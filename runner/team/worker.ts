import { setTimeout as sleep } from 'node:timers/promises'
import { ignoreError, messageOf } from '../../model/error.ts'
import type { Run } from '../../model/run.ts'
import type { Layout } from '../../server/project/layout.ts'
import { LEASE_MS, withLease, type Lease } from '../../server/team/lease.ts'
import type { Job as Queued, Queue } from '../../server/team/queue.ts'
import { removeDeadClones, withClone } from './clone.ts'
import { doJob, type Job } from './job.ts'
import { endTeamRun, leaseOf } from './team-runs.ts'

const POLL_MS = 1000

export type Worker = Omit<Job, 'run' | 'lease'> & {
  queue: Queue
  home: Layout
  origin: string
  /** The branch that runs start from. By default the repository's default branch. */
  branch: string | undefined
  log: (line: string) => void
}

/**
 * Requeues a run whose worker's lease has expired, or ends it if no retry is left. The job queue (pg-boss) receives no
 * heartbeats, so it cannot detect a dead worker by itself.
 */
async function rescue({ team, queue }: Worker, run: Run): Promise<void> {
  const { store, name: project } = team
  const isStuck = async (): Promise<boolean> => {
    const job = await queue.find(project, run)
    if (job?.state === 'active') return Date.now() - job.startedOn.getTime() > LEASE_MS
    return job?.state !== 'created' && job?.state !== 'retry'
  }
  if ((await store.getLease(leaseOf(run.name)))?.isOver === false || !(await isStuck())) return
  await withLease(store, leaseOf(run.name), async () => {
    const job = await queue.find(project, run)
    if (!(await isStuck())) return
    if (!job) await queue.add(project, run)
    else if (job.state === 'active') await queue.giveBack(project, job)
    else
      await store.transaction((tx) =>
        endTeamRun(tx, run.name, 'Each worker that took this run stopped before its end.'),
      )
  })
}

async function work(worker: Worker, queued: Queued, lease: Lease): Promise<void> {
  const { team, queue, home, origin, branch, stopped, log } = worker
  const run = await team.store.getRun(queued.run)
  if (run.status === 'running') {
    log(`Took run "${run.name}".`)
    try {
      await withClone(home, origin, branch, (layout) => doJob({ ...worker, run, lease }, layout))
    } catch (error) {
      if (stopped.aborted) return queue.giveBack(team.name, queued)
      await team.store.transaction(async (tx) => {
        await lease.confirm(tx)
        await endTeamRun(tx, run.name, messageOf(error))
      })
    }
    const { tip, error } = await team.store.getRun(run.name)
    log(
      [`Run "${run.name}" has ended.`, tip && `Pushed ${run.branch}.`, error]
        .filter(Boolean)
        .join(' '),
    )
  }
  await queue.complete(team.name, queued)
}

async function turn(worker: Worker): Promise<boolean> {
  const { team, queue, stopped } = worker
  for (const run of await team.store.listRuns({ status: 'running' })) await rescue(worker, run)
  const queued = await queue.take(team.name)
  if (!queued) return false
  // The worker that requeued this job may still hold the run's lease for a moment, so acquiring it is retried.
  for (const end = Date.now() + LEASE_MS; Date.now() < end && !stopped.aborted; await sleep(100))
    if (await withLease(team.store, leaseOf(queued.run), (lease) => work(worker, queued, lease)))
      break
  return true
}

/** Executes queued runs one at a time until it is stopped. Errors such as a database outage are logged and retried. */
export async function runWorker(worker: Worker): Promise<void> {
  const { stopped: signal, log } = worker
  await removeDeadClones()
  let problem = ''
  while (!signal.aborted) {
    const outcome = await turn(worker).catch(messageOf)
    if (typeof outcome === 'string' && outcome !== problem) log(outcome)
    problem = typeof outcome === 'string' ? outcome : ''
    if (outcome !== true) await sleep(POLL_MS, null, { signal }).catch(ignoreError('AbortError'))
  }
}
