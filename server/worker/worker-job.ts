/** Executes one queued team run: copies its annotations into a clone, runs the loop there and stores the results. */
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { committedItems, lastCommit, type Run } from '../../model/runs/run.ts'
import { mergeThread, type ThreadCopy } from '../../model/team/merge-thread.ts'
import { isClosed, WAITING_ON_AGENT } from '../../model/annotations/thread.ts'
import { toBuffer, toPicture } from '../../project/pictures/decode-picture.ts'
import type { Layout } from '../../project/system/layout.ts'
import { openProject, type Project } from '../../project/project.ts'
import { shellEnvironment } from '../../project/system/shell-environment.ts'
import { addCopy, applyCopy, DELETION, getCopy } from '../team/annotation-copies.ts'
import type { Store } from '../../project/store/store.ts'
import type { Lease } from '../team/lease.ts'
import type { Agent } from '../../runner/agents/agent.ts'
import { lastLines, runCommand } from '../../project/system/run-command.ts'
import { pause } from '../../project/system/pause.ts'
import type { RunProgressEvent } from '../../runner/runs/run-context.ts'
import { startRun } from '../../runner/loop/start-run.ts'
import { claimBranch, pushRun } from './push-run.ts'
import { endTeamRun } from '../team/team-runs.ts'

const POLL_MS = 500

export type Job = {
  team: Project
  run: Run
  lease: Lease
  /** Aborts when the worker process is asked to stop. */
  stopped: AbortSignal
  agent: Agent | undefined
  install: string | undefined
  proof: boolean | undefined
  onProgress: (progress: RunProgressEvent) => void
}

async function copyAnnotationsToClone({ team, run }: Job, local: Project): Promise<ThreadCopy[]> {
  const claimed = await team.store.listAnnotations({ run: run.name, status: 'working' })
  for (const it of claimed) {
    const image = it.picture && (await team.pictures.read(it.picture))
    const picture = image ? await local.pictures.write(toPicture(await toBuffer(image))) : null
    await addCopy(local.store, { ...it, ...WAITING_ON_AGENT, deleted: false }, { picture })
  }
  return claimed.map((it) => ({ ...it, deleted: false }))
}

async function install(command: string, { start }: Layout, signal: AbortSignal): Promise<void> {
  const program = { command, cwd: start, env: shellEnvironment() }
  const { failure, output } = await runCommand(program, { signal })
  if (failure) throw new PinloopError('failed', `"${command}" ${failure}: ${lastLines(output)}`)
}

/** Deletes local copies of annotations that the team has since closed, deleted or rewritten, so no agent gets them. */
async function removeWithdrawnAnnotations(team: Store, local: Store): Promise<void> {
  for (const { id, cause } of await local.listAnnotations({ status: 'open', waitingOn: 'agent' })) {
    const [theirs] = await team.listAnnotations({ id, forAgent: true })
    if (!cause && (!theirs || isClosed(theirs))) await local.changeAnnotation(id, () => DELETION)
  }
}

/** Until `until` aborts, copies the run's progress to the team's store, and polls for a cancel and withdrawn notes. */
async function relayProgress(
  { team, run: { name } }: Job,
  local: Project,
  cancel: AbortController,
  until: AbortSignal,
): Promise<void> {
  let lastProgress = ''
  async function syncOnce(): Promise<void> {
    if ((await team.store.getRunLock(name)).cancelled) cancel.abort()
    await removeWithdrawnAnnotations(team.store, local.store)
    const [own] = await local.store.listRuns({ name })
    if (!own || JSON.stringify(own.progress) === lastProgress) return
    lastProgress = JSON.stringify(own.progress)
    await team.store.changeRun(name, { progress: own.progress, agent: own.agent })
  }
  while (await pause(POLL_MS, until)) await syncOnce().catch(debugError)
}

/** Throws if a report was erased during the run. The run's commits quote its text, so they must not be pushed. */
async function requireNotErased(store: Store, bases: ThreadCopy[]): Promise<void> {
  const ids = bases.map(({ id }) => id)
  if ((await store.countAnnotations({ ids, withDeleted: true })) < ids.length)
    throw new PinloopError(
      'conflict',
      'One of its reports was erased meanwhile. Start another run for the rest.',
    )
}

async function saveResults(
  tx: Store,
  done: Run,
  bases: ThreadCopy[],
  results: ThreadCopy[],
): Promise<void> {
  const { name, agent, origin, base, reads } = done
  for (const ours of results) {
    const [before, theirs] = [bases.find(({ id }) => id === ours.id), await getCopy(tx, ours.id)]
    if (before && theirs) await applyCopy(tx, theirs, mergeThread(before, ours, theirs))
    else if (!before && !theirs) await addCopy(tx, ours, { run: name })
  }
  for (const item of done.items) await tx.addRunItem(name, item)
  const tip = committedItems(done).length > 0 ? lastCommit(done) : null
  await tx.changeRun(name, { agent, origin, base, reads, tip })
  await endTeamRun(tx, name, done.error)
}

/** Executes a queued run in a clone. Only progress is shared before the end, so another worker can safely redo it. */
export async function runJob(job: Job, layout: Layout): Promise<void> {
  const { team, run, lease, stopped, agent, proof, onProgress } = job
  const local = await openProject(layout)
  const [cancel, ended] = [new AbortController(), new AbortController()]
  const relaying = relayProgress(job, local, cancel, ended.signal)
  try {
    const signal = AbortSignal.any([stopped, lease.lost, cancel.signal])
    await claimBranch(job, layout)
    const bases = await copyAnnotationsToClone(job, local)
    if (job.install) await install(job.install, layout, signal)
    const started = await startRun(local, { name: run.name, proof }, { signal, agent, onProgress })
    const [done] = (await started?.finished)?.runs ?? []
    ended.abort()
    await relaying
    stopped.throwIfAborted()
    await requireNotErased(team.store, bases)
    if (done && committedItems(done).length > 0) await pushRun(job, layout, lastCommit(done))
    const results = (await local.store.listAnnotations()).map((it) => ({ ...it, deleted: false }))
    await team.store.transaction(async (tx) => {
      await lease.confirm(tx)
      await requireNotErased(tx, bases)
      await (done ? saveResults(tx, done, bases, results) : endTeamRun(tx, run.name, null))
    })
  } finally {
    ended.abort()
    await relaying
    await local.close()
  }
}
