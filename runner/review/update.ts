import { PinloopError } from '../../model/error.ts'
import { BY_HAND, committedItems, type ReviewResult } from '../../model/runs/run.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Project } from '../../project/project.ts'
import { chooseAgent } from '../agents/supported/choose-agent.ts'
import { snapshotTree } from '../../project/git/snapshot.ts'
import { readCheckout, requireNoGitOperation } from '../../project/git/status.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import type { RunRequest } from '../loop/plan-run.ts'
import { applyRewrite, planRewrite } from '../runs/rewrite-branch.ts'
import { startRun, type RunOptions, type StartedRuns } from '../loop/start-run.ts'
import { commitOnHead } from '../worktrees/worktree.ts'
import { finishReview, requireCommits } from './review-result.ts'

type UpdateRequest = RunRequest & { name: string }

function rebaseRun(project: Project, { name, agent }: UpdateRequest): Promise<ReviewResult> {
  return withRunLock(project, name, async (lockedRun) => {
    requireNoGitOperation(lockedRun.checkout)
    await requireCommits(project, lockedRun)
    const run = await recordManualEdits(project, lockedRun)
    const { checkout } = run
    const base = await commitOnHead(checkout, await snapshotTree(checkout))
    const chain = committedItems(run).filter(({ state }) => state === 'open')
    const plan = await planRewrite(checkout, run, { base, dropped: [], chain })
    const files = plan.conflicts.join(', ')
    if (plan.dropped.some(({ id }) => id === BY_HAND)) {
      throw new PinloopError(
        'conflict',
        `What was edited by hand in run "${name}" conflicts with your changes in ${files}, and no agent can redo it. Nothing was changed. Set it aside with: pinloop discard ${name} --only ${BY_HAND}`,
      )
    }
    // Fail now if no agent is available, before dropping changes that only an agent can redo.
    if (plan.dropped.some(({ by }) => by === 'agent'))
      await chooseAgent(loadConfig(project.layout).agent, checkout, agent)
    await project.store.changeRun(name, { origin: (await readCheckout(checkout)).branch })
    const reason = `This change conflicted with yours in ${files}, and is to be made again.`
    await applyRewrite(project, run, { ...plan, base, reason })
    return finishReview(project, name, { items: plan.dropped })
  })
}

/** Rebases a run onto the checkout's current files, and has the agent redo the changes that conflict. */
export async function updateRun(
  project: Project,
  request: UpdateRequest,
  options: RunOptions = {},
): Promise<{ result: ReviewResult; started: StartedRuns | null }> {
  const result = await rebaseRun(project, request)
  if (result.changed.length === 0) return { result, started: null }
  return { result, started: await startRun(project, request, { ...options, ownOnly: true }) }
}
