import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { AgentUnavailableError, type Agent } from '../agents/agent.ts'
import { chooseAgentIfAny } from '../agents/choose.ts'
import { listLargeFiles } from '../git/snapshot.ts'
import { readAndWork } from '../loop.ts'
import { createProver } from '../proof/prover.ts'
import { deskOf } from './desk.ts'
import type { Progress, Shift } from './shift.ts'
import { finishRun } from './finish.ts'
import { adoptHandEdits } from './hand-edits.ts'
import { planRun, type Limits, type RunRequest } from './plan.ts'
import { prepareOrWithdraw, prepareWorktree } from './prepare.ts'
import { settleWorktree } from './recover.ts'
import { registerRuns, resumeRun } from './register.ts'

const CANCEL_POLL_MS = 200

export type RunOptions = Limits & {
  signal?: AbortSignal
  onProgress?: (progress: Progress) => void
  /** The agent to use in place of the configured one. */
  agent?: Agent
}

export type StartedRuns = {
  /** The started run, or one run for each variant. */
  runs: Run[]
  /** Resolves when all runs have ended. `fatal` means that the agent is unavailable, so a retry would fail too. */
  finished: Promise<{ runs: Run[]; fatal: boolean }>
}

/** Polls the store for a request to cancel the runs, which may come from another process. */
function watchForCancel(
  { store }: Project,
  runs: Run[],
): { signal: AbortSignal; stop: () => void } {
  const cancel = new AbortController()
  const check = async (): Promise<void> => {
    for (const { name } of runs) if ((await store.getCustody(name)).cancelled) cancel.abort()
  }
  const timer = setInterval(() => void check().catch(debugError), CANCEL_POLL_MS)
  return { signal: cancel.signal, stop: () => clearInterval(timer) }
}

async function workOn(shift: Shift, registered: Run): Promise<void> {
  const { project, config, name } = shift
  // Record manual changes first: the user may have committed to the run's branch and then deleted its worktree.
  const run = registered.reads > 0 ? await adoptHandEdits(project, registered) : registered
  await prepareWorktree(project, run, config)
  const leftOut = await listLargeFiles(run.checkout)
  if (String(leftOut) !== String(run.leftOut)) await project.store.changeRun(name, { leftOut })
  shift.onProgress({ type: 'run-started', run: { ...run, leftOut } })
  await readAndWork(deskOf(shift), shift.tried)
}

/** Executes the runs one after the other. An error that stops a run early is recorded in its `error` field. */
async function workThrough(runs: Run[], shiftOf: (run: Run) => Shift): StartedRuns['finished'] {
  const finished: Run[] = []
  let stopped: unknown
  for (const run of runs) {
    const shift = shiftOf(run)
    const { project, name, signal } = shift
    const error = stopped ?? (await workOn(shift, run).catch((cause: unknown) => cause))
    await shift.prover?.close().catch(debugError)
    if (signal.aborted || error instanceof AgentUnavailableError) stopped = error
    const settle = async (): Promise<unknown> =>
      settleWorktree(project, await project.store.getRun(name))
    if (error) await settle().catch(debugError)
    finished.push(await finishRun(project, name, error ? messageOf(error) : null))
  }
  return { runs: finished, fatal: stopped instanceof AgentUnavailableError }
}

/** Starts or continues a run, checking all preconditions before creating anything. Null if there is nothing to do. */
export async function startRun(
  project: Project,
  request: RunRequest,
  options: RunOptions = {},
): Promise<StartedRuns | null> {
  const { config, books, run, items } = await planRun(project, request, options)
  if (items.length === 0) return null
  const annotations = items.map((it) => it.annotation)
  const agent =
    options.agent ?? (await chooseAgentIfAny(config.agent, books.root, request.agent, annotations))
  const runs = run
    ? [await resumeRun(project, run.name, agent.name)]
    : await registerRuns(project, books.root, agent.name, request)
  if (!run) await prepareOrWithdraw(project, runs, config)

  const cancel = watchForCancel(project, runs)
  const { onProgress = () => undefined, tried = new Set(), ownOnly = runs.length > 1 } = options
  const signal = AbortSignal.any([cancel.signal, ...(options.signal ? [options.signal] : [])])
  const shared = { project, config, books, agent, signal, onProgress, ownOnly }
  const shiftOf = (own: Run): Shift => ({
    ...shared,
    name: own.name,
    first: items,
    tried: runs.length > 1 ? new Set() : tried,
    prover: request.proof === false ? null : createProver(project, config, own, signal),
  })
  const finished = workThrough(runs, shiftOf).finally(cancel.stop)
  project.waitUntil(finished)
  return { runs, finished }
}
