import { plural } from '../../model/printing.ts'
import type { Run } from '../../model/runs/run.ts'
import { validate } from '../../model/validate.ts'
import type { StartedRuns } from '../../runner/loop/start-run.ts'
import type { InputOf, RunObserver } from '../../server/operations/operation.ts'
import * as operations from '../../server/operations/runs.ts'
import type { RunProgressEvent } from '../../runner/runs/run-context.ts'
import { formatPlan, formatRunEnd, formatRuns } from '../terminal/format-runs.ts'
import { brief } from '../terminal/format.ts'
import { displayProgress } from '../terminal/progress.ts'
import { untilStopped } from '../terminal/stop-signals.ts'
import type { Handler, Input, Output } from './handler.ts'

type RunFields = InputOf<typeof operations.startRun> & { dryRun?: boolean; watch?: boolean }

/** Displays the progress of the runs that `work` starts, and waits for their end. The command fails if a task did. */
function withProgress(
  input: Input,
  work: (observer: RunObserver, say: (text: string) => void) => Promise<Run | null>,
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
    let started: StartedRuns | undefined
    const observer: RunObserver = { signal, onProgress, onStart: (it) => (started = it) }
    const runs = await work(observer, (text) => stream.write(`${text}\n`))
      .then(async (run) => (await started?.finished)?.runs ?? (run ? [run] : []))
      .finally(display.stop)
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

export const run: Handler<RunFields> = async (context, input) => {
  if (input.dryRun) {
    const value = await operations.planRun.invoke(context, input)
    return value.items.length > 0 ? { value, text: formatPlan(value) } : { value: null, text: '' }
  }
  return withProgress(input, async (runObserver, say) => {
    if (!input.watch) return operations.startRun.invoke({ ...context, runObserver }, input)
    const { watchFeedback } = await import('../../runner/loop/watch-feedback.ts')
    const onIdle = (ended?: Run): void =>
      say(`${ended ? `\n${formatRunEnd(ended)}\n\n` : ''}Watching for feedback. Ctrl+C stops.`)
    const request = validate(operations.runRequestSchema, input)
    return (await watchFeedback(context.project, request, { ...runObserver, onIdle })) ?? null
  })
}

export const update: Handler<RunFields & { run: string }> = (context, input) =>
  withProgress(input, async (runObserver, say) => {
    const request = { ...input, name: input.run }
    const result = await operations.updateRun.invoke({ ...context, runObserver }, request)
    const { length } = result.changed
    const outcome = length > 0 ? `${plural(length, 'item')} to redo` : 'nothing conflicts'
    say(`Moved run "${result.name}" onto today's files: ${outcome}.`)
    return result
  })

export const list: Handler = async (context) => {
  const { runs: value } = await operations.listRuns.invoke(context, {})
  return { value, text: value.length > 0 ? formatRuns(value) : 'No runs.' }
}

export const cancel: Handler<{ run: string }> = async (context, { run: name }) => {
  const value = await operations.cancelRun.invoke(context, { name })
  return { value, text: `Told run "${value.name}" to stop.` }
}

export const install: Handler<{ run: string; packages: string[] }> = async (context, input) => {
  const { installPackages } = await import('../../runner/worktrees/install-packages.ts')
  const value = await installPackages(context.project, input.run, input.packages)
  return { value, text: `Installed in ${value.worktree}. Your own node_modules is as it was.` }
}
