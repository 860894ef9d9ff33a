import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Item } from '../../model/item.ts'
import { type PlannedItem, type Run, type RunProgress } from '../../model/run.ts'
import type { Usage } from '../../model/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { addUsage } from '../../model/usage.ts'
import { AgentUnavailableError } from '../agents/agent.ts'
import type { Desk, Done } from '../loop.ts'
import { ownAnswer } from '../tasks/attempt.ts'
import { attemptItem } from '../tasks/task.ts'
import { keepLooseChanges } from '../worktrees/keep.ts'
import { advanceBranch, resetWorktree } from '../worktrees/worktree.ts'
import { claim } from './claims.ts'
import { adoptHandEdits } from './hand-edits.ts'
import { logFileOf } from './logs.ts'
import { read } from './read.ts'
import { settle } from './settle.ts'
import type { Shift } from './shift.ts'

const PLANNED_ITEMS = 100
const TITLE_LENGTH = 200

const planned = ({ id, title }: Item): PlannedItem => ({
  id,
  title: shorten(oneLine(title), TITLE_LENGTH),
})

async function perform(shift: Shift, run: Run, item: Item, next: Item[]): Promise<Done> {
  const { project, agent, prover, books, signal, onProgress } = shift
  const { store, layout } = project
  const startedAt = new Date()
  const report = (activity: string): Promise<unknown> => {
    const current = { ...planned(item), startedAt: startedAt.toISOString(), activity }
    const progress: RunProgress = { current, next: next.slice(0, PLANNED_ITEMS).map(planned) }
    return store.changeRun(run.name, { progress })
  }
  await report('')
  onProgress({ type: 'task-started', item })

  const logFile = logFileOf(layout, run.name, item.id)
  await mkdir(dirname(logFile), { recursive: true })
  let usage: Usage | null = null
  let fatal: unknown
  const workplace = {
    worktree: run.worktree,
    logFile,
    signal,
    onUsage: (spent: Usage) => void (usage = addUsage(usage, spent)),
    onActivity(activity: string) {
      onProgress({ type: 'activity', activity })
      report(shorten(oneLine(activity), TITLE_LENGTH)).catch(debugError)
    },
  }
  const bench = { project, run, agent, classifyFile: books.classifyFile, workplace, prover }
  const attempt = await attemptItem(bench, item).catch((error: unknown) => {
    if (error instanceof AgentUnavailableError) fatal = error
    return ownAnswer('failed', signal.aborted ? 'The run was cancelled.' : messageOf(error))
  })
  // Back up changes before dropping them: the user's edits in the worktree cannot be told apart from the agent's.
  const [kept] = attempt.commit
    ? []
    : ((await keepLooseChanges(layout, run, 'dropped').catch(debugError)) ?? [])
  const summary = kept
    ? `${attempt.summary}\n\nWhat had been changed is kept in ${kept}.`
    : attempt.summary
  const seconds = Math.round((Date.now() - startedAt.getTime()) / 100) / 10
  const followUps = await settle(store, run, item, { ...attempt, summary, seconds, usage })
  onProgress({ type: 'task-ended', item, attempt })
  await (attempt.commit ? advanceBranch(run.worktree, run, attempt.commit) : resetWorktree(run))
  await store.setCustody(run.name, { unsettled: false })
  if (fatal) throw fatal
  return { version: item.version, followUps }
}

async function work(shift: Shift, wanted: Item, next: Item[]): Promise<Done | null> {
  const { project, books, signal } = shift
  const stopIfCancelled = (): void => {
    if (signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
  }
  stopIfCancelled()
  const run = await adoptHandEdits(project, await project.store.getRun(shift.name))
  const item = await claim(books, run, wanted)
  if (!item) return null
  await project.store.setCustody(run.name, { unsettled: true })
  const done = await perform(shift, run, item, next)
  stopIfCancelled()
  return done
}

export function deskOf(shift: Shift): Desk {
  return { read: (number) => read(shift, number), work: (item, next) => work(shift, item, next) }
}
