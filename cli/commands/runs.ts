import { plural } from '../../model/printing.ts'
import type { Run } from '../../model/runs/run.ts'
import { validate } from '../../model/validate.ts'
import * as operations from '../../server/operations/runs.ts'
import type { RunProgressEvent } from '../../runner/runs/run-context.ts'
import { formatPlan, formatRunEnd, formatRuns } from '../terminal/format-runs.ts'
import { brief } from '../terminal/format.ts'
import { displayProgress } from '../terminal/progress.ts'
import { untilStopped } from '../terminal/stop-signals.ts'
import type { Handler, Input, Output } from './handler.ts'

type ProgressCallbacks = {
  signal: AbortSignal
  onProgress: (progress: RunProgressEvent) => void
  say: (text: string) => void
}

/** Displays the progress of `work`, and returns the run with any variants. The command fails if a task failed. */
function withProgress(
  input: Input,
  work: (callbacks: ProgressCallbacks) => Promise<Run[]>,
): Promise<Output> {
  const stream = input.json ? process.stderr : process.stdout
  const display = displayProgress(stream)
  const failures = new Map<string, string>()
  let current = ''
  function onProgress(progress: RunProgressEvent): void {
    display.show(progress)
    if (progress.type === 'run-started') current = progress.run.name
    if (progress.type !== 'task-ended') return
    const { item, attempt } = progress
    if (attempt.outcome === 'failed') failures.set(`${current} ${item.id}`, attempt.summary)
    else failures.delete(`${current} ${item.id}`)
  }
  return untilStopped(async (signal) => {
    const runs = await work({
      signal,
      onProgress,
      say: (text) => stream.write(`${text}\n`),
    }).finally(display.stop)
    const [first] = runs
    if (!first) return { value: null, text: '' }
    const errors = new Set(runs.flatMap(({ error }) => error ?? []))
    for (const error of errors)
      if (![...failures.values()].includes(error)) console.error(brief(error, 500))
    return {
      value: runs.length > 1 ? { ...first, variants: runs } : first,
      text: runs
        .filter(({ status }) => status === 'ready')
        .map((it) => `\n${formatRunEnd(it)}`)
        .join('\n'),
      failed: errors.size > 0 || failures.size > 0,
    }
  })
}

export const run: Handler = async (context, input) => {
  const { project } = context
  const request = validate(operations.runRequestSchema, input)
  if (input.dryRun) {
    const value = await operations.plan.invoke(context, request)
    return value.items.length > 0 ? { value, text: formatPlan(value) } : { value: null, text: '' }
  }
  return withProgress(input, async (callbacks) => {
    if (!input.watch) {
      const { startRun } = await import('../../runner/loop/start-run.ts')
      return (await (await startRun(project, request, callbacks))?.finished)?.runs ?? []
    }
    const { watchFeedback: watch } = await import('../../runner/loop/watch-feedback.ts')
    const onIdle = (ended?: Run): void =>
      callbacks.say(
        `${ended ? `\n${formatRunEnd(ended)}\n\n` : ''}Watching for feedback. Ctrl+C stops.`,
      )
    const last = await watch(project, request, { ...callbacks, onIdle })
    return last ? [last] : []
  })
}

export const update: Handler = async ({ project }, input) => {
  const { updateRun } = await import('../../runner/review/update.ts')
  return withProgress(input, async (callbacks) => {
    const { result: verdict, started } = await updateRun(
      project,
      { name: input.run ?? '', agent: input.agent, proof: input.proof },
      callbacks,
    )
    const redone =
      verdict.changed.length > 0
        ? `${plural(verdict.changed.length, 'item')} to redo`
        : 'nothing conflicts'
    callbacks.say(`Moved run "${verdict.name}" onto today's files: ${redone}.`)
    return (await started?.finished)?.runs ?? [verdict]
  })
}

export const list: Handler = async (context) => {
  const { runs: value } = await operations.runs.invoke(context, {})
  return { value, text: value.length > 0 ? formatRuns(value) : 'No runs.' }
}

export const cancel: Handler = async (context, { run: name }) => {
  const value = await operations.cancel.invoke(context, { name })
  return { value, text: `Told run "${value.name}" to stop.` }
}

export const install: Handler = async ({ project }, { run: name = '', packages = [] }) => {
  const { installPackages } = await import('../../runner/worktrees/install-packages.ts')
  const value = await installPackages(project, name, packages)
  return { value, text: `Installed in ${value.worktree}. Your own node_modules is as it was.` }
}
