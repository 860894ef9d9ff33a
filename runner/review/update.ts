import { PinloopError } from '../../model/error.ts'
import { BY_HAND, chainOf, type Verdict } from '../../model/run.ts'
import { loadConfig } from '../../server/project/config-file.ts'
import type { Project } from '../../server/project/project.ts'
import { chooseAgent } from '../agents/choose.ts'
import { snapshotTree } from '../git/snapshot.ts'
import { readCheckout, requireNothingHalfDone } from '../git/status.ts'
import { withRun } from '../runs/custody.ts'
import { adoptHandEdits } from '../runs/hand-edits.ts'
import type { RunRequest } from '../runs/plan.ts'
import { applyRewrite, planDropping } from '../runs/rewrite.ts'
import { startRun, type RunOptions, type StartedRuns } from '../runs/start.ts'
import { commitOnHead } from '../worktrees/worktree.ts'
import { verdictOn } from './verdict.ts'

type Request = RunRequest & { name: string }

function moveToToday(project: Project, { name, agent }: Request): Promise<Verdict> {
  return withRun(project, name, async (held) => {
    requireNothingHalfDone(held.checkout)
    const run = await adoptHandEdits(project, held)
    const { checkout } = run
    const base = await commitOnHead(checkout, await snapshotTree(checkout))
    const chain = chainOf(run).filter(({ state }) => state === 'open')
    const plan = await planDropping(checkout, run, { base, dropped: [], chain })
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
    await applyRewrite(project, run, {
      ...plan,
      base,
      reason: `This change conflicted with yours in ${files}, and is to be made again.`,
    })
    return verdictOn(project, name, { items: plan.dropped })
  })
}

/** Rebases a run onto the checkout's current files, and has the agent redo the changes that conflict. */
export async function updateRun(
  project: Project,
  request: Request,
  options: RunOptions = {},
): Promise<{ verdict: Verdict; started: StartedRuns | null }> {
  const verdict = await moveToToday(project, request)
  const started =
    verdict.changed.length > 0
      ? await startRun(project, request, { ...options, ownOnly: true })
      : null
  return { verdict, started }
}
