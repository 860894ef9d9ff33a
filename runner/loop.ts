import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Annotation } from '../model/annotation.ts'
import { messageOf, PinloopError } from '../model/error.ts'
import type { Run, RunItem } from '../model/run.ts'
import { versionOf } from '../model/thread.ts'
import { readPending } from '../server/operations/feedback.ts'
import type { Project } from '../server/project/project.ts'
import type { Agent } from './agents/agent.ts'
import { claim, settle } from './claims.ts'
import { finishRun } from './finish.ts'
import { attemptTask } from './task.ts'
import { createWorktree } from './worktrees/worktree.ts'

/** The first read, and three re-reads for what arrived meanwhile. */
const MAX_READS = 4

export type Progress =
  | { type: 'run-started'; run: Run }
  | { type: 'task-started'; annotation: Annotation }
  | { type: 'activity'; activity: string }
  | { type: 'task-ended'; annotation: Annotation; item: RunItem }

export type Watcher = { signal?: AbortSignal; onProgress?: (progress: Progress) => void }

type Loop = Required<Watcher> & { project: Project; agent: Agent; name: string }

async function doItem(loop: Loop, id: string, tried: Set<string>): Promise<void> {
  const { project, agent, signal, onProgress } = loop
  const run = await project.store.getRun(loop.name)
  const annotation = await claim(project.store, run, id)
  if (!annotation) return
  tried.add(versionOf(annotation))
  onProgress({ type: 'task-started', annotation })

  const logs = join(project.layout.stateDir, 'logs', run.name)
  await mkdir(logs, { recursive: true })
  const { item, fatal } = await attemptTask(run, agent, annotation, {
    worktree: run.worktree,
    logFile: join(logs, `${id}.log`),
    signal,
    onActivity: (activity) => onProgress({ type: 'activity', activity }),
  })
  await settle(project.store, run, annotation, item)
  onProgress({ type: 'task-ended', annotation, item })
  if (fatal) throw new PinloopError('not-ready', item.summary)
}

async function readAndWork(loop: Loop): Promise<void> {
  const { store } = loop.project
  const tried = new Set<string>()
  for (let reads = 1; reads <= MAX_READS; reads += 1) {
    const fresh = (await readPending(store)).filter((item) => !tried.has(versionOf(item)))
    await store.changeRun(loop.name, { reads })
    if (fresh.length === 0) return
    for (const { id } of fresh) {
      if (!loop.signal.aborted) await doItem(loop, id, tried)
      if (loop.signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
    }
  }
}

/** Works through a registered run. Whatever stops it early is recorded as the run's `error`. */
export async function runLoop(
  project: Project,
  run: Run,
  agent: Agent,
  watcher: Watcher,
): Promise<Run> {
  const { signal = new AbortController().signal, onProgress = () => undefined } = watcher
  let error: string | null = null
  try {
    await createWorktree(run)
    onProgress({ type: 'run-started', run })
    await readAndWork({ project, agent, name: run.name, signal, onProgress })
  } catch (cause) {
    error = messageOf(cause)
  }
  return finishRun(project.store, run.name, error)
}
