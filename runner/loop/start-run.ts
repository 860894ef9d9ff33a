import { debugError } from '../../model/debug.ts'
import { messageOf } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { AgentUnavailableError, type Agent } from '../agents/agent.ts'
import { chooseOptionalAgent } from '../agents/supported/choose-agent.ts'
import { listLargeFiles } from '../../project/git/snapshot.ts'
import { runLoop } from './loop.ts'
import { createProver } from '../proof/prover.ts'
import { createLoopSteps } from './loop-steps.ts'
import type { RunProgressEvent, RunContext } from '../runs/run-context.ts'
import { finishRun } from '../runs/finish-run.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { planRun, type PlanLimits, type RunRequest } from './plan-run.ts'
import { prepareOrRemoveRuns, prepareWorktree } from './prepare-worktree.ts'
import { restoreWorktree, withBackups } from '../recovery/recover-run.ts'
import { registerRuns, resumeRun } from './register-run.ts'

const CANCEL_POLL_MS = 200

export type RunOptions = PlanLimits & {
  signal?: AbortSignal
  onProgress?: (progress: RunProgressEvent) => void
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
function watchForCancel({ store }: Project, runs: Run[]) {
  const cancel = new AbortController()
  const check = async (): Promise<void> => {
    for (const { name } of runs) if ((await store.getRunLock(name)).cancelled) cancel.abort()
  }
  const timer = setInterval(() => void check().catch(debugError), CANCEL_POLL_MS)
  return { signal: cancel.signal, stop: () => clearInterval(timer) }
}

async function executeRun(context: RunContext, registered: Run): Promise<void> {
  const { project, config, name } = context
  // Record manual changes first: the user may have committed to the run's branch and then deleted its worktree.
  const run = registered.reads > 0 ? await recordManualEdits(project, registered) : registered
  await prepareWorktree(project, run, config)
  const leftOut = await listLargeFiles(run.checkout)
  if (String(leftOut) !== String(run.leftOut)) await project.store.changeRun(name, { leftOut })
  context.onProgress({ type: 'run-started', run: { ...run, leftOut } })
  await runLoop(createLoopSteps(context), context.tried)
}

/** Executes the runs one after the other. An error that stops a run early is recorded in its `error` field. */
async function executeRuns(
  runs: Run[],
  contextFor: (run: Run) => RunContext,
): StartedRuns['finished'] {
  const finished: Run[] = []
  let stopped: unknown
  for (const run of runs) {
    const context = contextFor(run)
    const { project, name, signal } = context
    const error = stopped ?? (await executeRun(context, run).catch((cause: unknown) => cause))
    await context.prover?.close().catch(debugError)
    if (signal.aborted || error instanceof AgentUnavailableError) stopped = error
    const restore = async (): Promise<string[]> =>
      restoreWorktree(project, await project.store.getRun(name))
    const message = error ? withBackups(messageOf(error), await restore().catch(debugError)) : null
    finished.push(await finishRun(project, name, message))
  }
  return { runs: finished, fatal: stopped instanceof AgentUnavailableError }
}

/** Starts or continues a run, checking all preconditions before creating anything. Null if there is nothing to do. */
export async function startRun(
  project: Project,
  request: RunRequest,
  options: RunOptions = {},
): Promise<StartedRuns | null> {
  const { config, editContext, run, items } = await planRun(project, request, options)
  if (items.length === 0) return null
  const annotations = items.map((it) => it.annotation)
  const agent =
    options.agent ??
    (await chooseOptionalAgent(config.agent, editContext.root, request.agent, annotations))
  const runs = run
    ? [await resumeRun(project, run.name, agent.name)]
    : await registerRuns(project, editContext.root, agent.name, request)
  if (!run) await prepareOrRemoveRuns(project, runs, config)

  const cancel = watchForCancel(project, runs)
  const { onProgress = () => undefined, tried = new Set(), ownOnly = runs.length > 1 } = options
  const signal = AbortSignal.any([cancel.signal, ...(options.signal ? [options.signal] : [])])
  const shared = { project, config, editContext, agent, signal, onProgress, ownOnly }
  const contextFor = (own: Run): RunContext => ({
    ...shared,
    name: own.name,
    firstItems: items,
    tried: runs.length > 1 ? new Set() : tried,
    prover: request.proof === false ? null : createProver(project, config, own, signal),
  })
  const finished = executeRuns(runs, contextFor).finally(cancel.stop)
  project.waitUntil(finished)
  return { runs, finished }
}
