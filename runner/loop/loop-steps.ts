import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Item } from '../../model/runs/item.ts'
import type { PlannedItem, Run, RunProgress } from '../../model/runs/run.ts'
import type { Usage } from '../../model/runs/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { addUsage } from '../../model/runs/usage.ts'
import { AgentUnavailableError } from '../agents/agent.ts'
import type { LoopSteps, ItemResult } from './loop.ts'
import { createAttempt } from '../tasks/attempt.ts'
import { attemptItem } from '../tasks/attempt-item.ts'
import { backUpOrSetAside } from '../worktrees/backups.ts'
import { advanceBranch, backUpRunChanges, resetWorktree } from '../worktrees/worktree.ts'
import { claimItem } from '../runs/claim-items.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { logFileOf } from '../../project/state/logs.ts'
import { readRunItems } from '../runs/read-items.ts'
import { recordOutcome } from '../runs/record-outcome.ts'
import type { RunContext } from '../runs/run-context.ts'

const PLANNED_ITEMS = 100
const TITLE_LENGTH = 200

const toPlannedItem = ({ id, title }: Item): PlannedItem => ({
  id,
  title: shorten(oneLine(title), TITLE_LENGTH),
})

async function runTask(
  context: RunContext,
  run: Run,
  item: Item,
  next: Item[],
): Promise<ItemResult> {
  const { project, agent, prover, editContext, signal, onProgress } = context
  const { store, layout } = project
  const startedAt = new Date()
  const report = (activity: string): Promise<unknown> => {
    const current = { ...toPlannedItem(item), startedAt: startedAt.toISOString(), activity }
    const progress: RunProgress = { current, next: next.slice(0, PLANNED_ITEMS).map(toPlannedItem) }
    return store.changeRun(run.name, { progress })
  }
  await report('')
  onProgress({ type: 'task-started', item })

  const logFile = logFileOf(layout, run.name, item.id)
  await mkdir(dirname(logFile), { recursive: true })
  let usage: Usage | null = null
  let fatal: unknown
  const environment = {
    worktree: run.worktree,
    logFile,
    signal,
    onUsage: (spent: Usage) => void (usage = addUsage(usage, spent)),
    onActivity(activity: string) {
      onProgress({ type: 'activity', activity })
      report(shorten(oneLine(activity), TITLE_LENGTH)).catch(debugError)
    },
  }
  const remarks = new Set<string>()
  const onRemark = (remark: string): void => void remarks.add(remark)
  const { classifyFile } = editContext
  const taskContext = { project, run, agent, classifyFile, environment, prover, onRemark }
  const attempt = await attemptItem(taskContext, item).catch((error: unknown) => {
    if (error instanceof AgentUnavailableError) fatal = error
    return createAttempt('failed', signal.aborted ? 'The run was cancelled.' : messageOf(error))
  })
  // Back up changes before dropping them: the user's edits in the worktree cannot be told apart from the agent's.
  const [backup] = attempt.commit
    ? []
    : await backUpOrSetAside(run, () => backUpRunChanges(layout, run, 'dropped'))
  if (backup) remarks.add(`What had been changed is kept in ${backup}.`)
  const summary = [attempt.summary, ...remarks].join('\n\n')
  const seconds = Math.round((Date.now() - startedAt.getTime()) / 100) / 10
  const followUps = await recordOutcome(store, run, item, { ...attempt, summary, seconds, usage })
  onProgress({ type: 'task-ended', item, attempt })
  await (attempt.commit ? advanceBranch(run.worktree, run, attempt.commit) : resetWorktree(run))
  await store.setRunLock(run.name, { unsettled: false })
  if (fatal) throw fatal
  return { version: item.version, followUps }
}

async function work(context: RunContext, wanted: Item, next: Item[]): Promise<ItemResult | null> {
  const { project, editContext, signal } = context
  const stopIfCancelled = (): void => {
    if (signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
  }
  stopIfCancelled()
  const run = await recordManualEdits(project, await project.store.getRun(context.name))
  const item = await claimItem(editContext, run, wanted)
  if (!item) return null
  await project.store.setRunLock(run.name, { unsettled: true })
  const done = await runTask(context, run, item, next)
  stopIfCancelled()
  return done
}

export function createLoopSteps(context: RunContext): LoopSteps {
  return {
    read: (number) => readRunItems(context, number),
    work: (item, next) => work(context, item, next),
  }
}
