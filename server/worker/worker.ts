import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Layout } from '../../project/system/layout.ts'
import { pause } from '../../project/system/pause.ts'
import { LEASE_MS, withLease, type Lease } from '../team/lease.ts'
import type { Job as Queued, Queue } from '../projects/run-queue.ts'
import { removeDeadClones, withClone } from './worker-clone.ts'
import { runJob, type Job } from './worker-job.ts'
import { endTeamRun, runLeaseName } from '../team/team-runs.ts'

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
async function recoverAbandonedRun({ team, queue }: Worker, run: Run): Promise<void> {
  const { store, name: project } = team
  const isStuck = async (): Promise<boolean> => {
    const job = await queue.find(project, run)
    if (job?.state === 'active') return Date.now() - job.startedOn.getTime() > LEASE_MS
    return job?.state !== 'created' && job?.state !== 'retry'
  }
  if ((await store.getLease(runLeaseName(run.name)))?.isOver === false || !(await isStuck())) return
  await withLease(store, runLeaseName(run.name), async () => {
    const job = await queue.find(project, run)
    if (!(await isStuck())) return
    if (!job) await queue.add(project, run)
    else if (job.state === 'active') await queue.requeue(project, job)
    else
      await store.transaction((tx) =>
        endTeamRun(tx, run.name, 'Each worker that took this run stopped before its end.'),
      )
  })
}

async function executeQueuedRun(worker: Worker, queued: Queued, lease: Lease): Promise<void> {
  const { team, queue, home, origin, branch, stopped, log } = worker
  const run = await team.store.getRun(queued.run)
  if (run.status === 'running') {
    log(`Took run "${run.name}".`)
    try {
      await withClone(home, origin, branch, (layout) => runJob({ ...worker, run, lease }, layout))
    } catch (error) {
      if (stopped.aborted) return queue.requeue(team.name, queued)
      await team.store.transaction(async (tx) => {
        await lease.confirm(tx)
        await endTeamRun(tx, run.name, messageOf(error))
      })
    }
    const { tip, error } = await team.store.getRun(run.name)
    const sentences = [`Run "${run.name}" has ended.`, tip && `Pushed ${run.branch}.`, error]
    log(sentences.filter(Boolean).join(' '))
  }
  await queue.complete(team.name, queued)
}

async function processNextJob(worker: Worker): Promise<boolean> {
  const { team, queue, stopped } = worker
  for (const run of await team.store.listRuns({ status: 'running' }))
    await recoverAbandonedRun(worker, run)
  const queued = await queue.fetchNext(team.name)
  if (!queued) return false
  const execute = (lease: Lease): Promise<void> => executeQueuedRun(worker, queued, lease)
  // The worker that requeued this job may still hold the run's lease for a moment, so acquiring it is retried.
  for (const end = Date.now() + LEASE_MS; Date.now() < end && !stopped.aborted; await sleep(100))
    if (await withLease(team.store, runLeaseName(queued.run), execute)) break
  return true
}

/** Executes queued runs one at a time until it is stopped. Errors such as a database outage are logged and retried. */
export async function runWorker(worker: Worker): Promise<void> {
  const { stopped: signal, log } = worker
  await removeDeadClones()
  let problem = ''
  while (!signal.aborted) {
    const outcome = await processNextJob(worker).catch(messageOf)
    if (typeof outcome === 'string' && outcome !== problem) log(outcome)
    problem = typeof outcome === 'string' ? outcome : ''
    if (outcome !== true) await pause(POLL_MS, signal)
  }
}
