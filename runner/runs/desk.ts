import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Config } from '../../model/config.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import type { Item } from '../../model/item.ts'
import { availableTo, isAttachedTo } from '../../model/ownership.ts'
import { type PlannedItem, type Run, type RunProgress } from '../../model/run.ts'
import type { Usage } from '../../model/task.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { addUsage } from '../../model/usage.ts'
import { isDocumentArtifact } from '../../model/vocabulary.ts'
import type { Project } from '../../server/project/project.ts'
import { AgentUnavailableError, type Agent } from '../agents/agent.ts'
import type { Books } from '../edits/ledger.ts'
import { findEdits } from '../edits/scan.ts'
import { takeEdit, takers } from '../edits/taking.ts'
import { readItems } from '../feedback.ts'
import { readCheckout } from '../git/status.ts'
import type { Desk, Done } from '../loop.ts'
import type { Prover } from '../proof/prover.ts'
import { ownAnswer, type Attempt } from '../tasks/attempt.ts'
import { attemptItem } from '../tasks/task.ts'
import { keepLooseChanges } from '../worktrees/keep.ts'
import { provide } from '../worktrees/provisions.ts'
import { advanceBranch, resetWorktree } from '../worktrees/worktree.ts'
import { bringInEdits } from './bring-in.ts'
import { claim } from './claims.ts'
import { adoptHandEdits } from './hand-edits.ts'
import { logFileOf } from './logs.ts'
import { settle } from './settle.ts'

const PLANNED_ITEMS = 100
const TITLE_LENGTH = 200

export type Progress =
  | { type: 'run-started'; run: Run }
  | { type: 'task-started'; item: Item }
  | { type: 'activity'; activity: string }
  | { type: 'task-ended'; item: Item; attempt: Attempt }

/** One call of `run`, for one run. */
export type Shift = {
  project: Project
  config: Config
  books: Books
  agent: Agent
  prover: Prover | null
  name: string
  signal: AbortSignal
  onProgress: (progress: Progress) => void
  /** What the first read gives. It was read before the run's snapshot was taken. */
  first: Item[]
  /** True keeps later reads to the run's own items, as for a variant. */
  ownOnly: boolean
  tried: Set<string>
}

const planned = ({ id, title }: Item): PlannedItem => ({
  id,
  title: shorten(oneLine(title), TITLE_LENGTH),
})

/** What a run could take now. Its checkout's edits count only while that is on the run's branch. */
export async function readAvailable(books: Books, run: Run, withEdits: boolean): Promise<Item[]> {
  const { store } = books
  const items = await readItems(store, withEdits ? books : null)
  return availableTo(run.name, items, await store.listRuns())
}

async function acceptInPassing(books: Books, run: Run): Promise<void> {
  for (const found of await findEdits(books)) {
    if (!isDocumentArtifact(found.edit.artifact))
      await takeEdit(books.store, found, { taker: takers.run(run), itemId: null })
  }
}

async function read(shift: Shift, number: number): Promise<Item[]> {
  const { project, books, config, first, ownOnly } = shift
  const run = await project.store.changeRun(shift.name, { reads: number })
  const { branch, isBusy } = await readCheckout(run.checkout)
  const isInStep = branch === run.origin && !isBusy
  const items = number === 1 ? first : await readAvailable(books, run, isInStep)
  // Variants are alternatives, so they all keep the tree that they began with.
  if (isInStep && !(run.family && ownOnly)) {
    await bringInEdits(project, run, books.classifyFile)
    if (number > 1) await provide(run, config.worktree)
  }
  const own = ownOnly && number > 1 ? items.filter((item) => isAttachedTo(item, run)) : items
  if (isInStep && own.some(({ version }) => !shift.tried.has(version)))
    await acceptInPassing(books, run)
  return own
}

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
      report(shorten(oneLine(activity), TITLE_LENGTH)).catch(() => undefined)
    },
  }
  const bench = { project, run, agent, classifyFile: books.classifyFile, workplace, prover }
  const attempt = await attemptItem(bench, item).catch((error: unknown) => {
    if (error instanceof AgentUnavailableError) fatal = error
    return ownAnswer('failed', signal.aborted ? 'The run was cancelled.' : messageOf(error))
  })
  // A person may have edited the worktree while the agent did, and the two cannot be told apart.
  const [kept] = attempt.commit
    ? []
    : await keepLooseChanges(layout, run, 'dropped').catch(() => [])
  const summary = kept
    ? `${attempt.summary}\n\nWhat had been changed is kept in ${kept}.`
    : attempt.summary
  const seconds = Math.round((Date.now() - startedAt.getTime()) / 100) / 10
  const followUps = await settle(store, run, item, {
    ...attempt,
    summary,
    seconds,
    usage,
  })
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
