import { countChanges, hasFailed } from '../../model/run.ts'
import { plural } from '../../model/printing.ts'
import { validate } from '../../model/validate.ts'
import * as operations from '../../runner/operations.ts'
import { startRun } from '../../runner/start.ts'
import { brief, formatPatch, formatRunEnd, formatRuns } from '../format.ts'
import type { Handler } from '../invocation.ts'
import { displayProgress } from '../progress.ts'

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export const run: Handler = async ({ project }, input) => {
  const request = validate(operations.runRequestSchema, input)
  const cancel = new AbortController()
  const abort = (): void => cancel.abort()
  const progress = displayProgress(input.json ? process.stderr : process.stdout)
  for (const signal of STOP_SIGNALS) process.on(signal, abort)
  try {
    const started = await startRun(project, request, {
      signal: cancel.signal,
      onProgress: progress.show,
    })
    if (!started) return { value: null, text: '' }
    const value = await started.finished
    if (value.error && value.error !== value.items.at(-1)?.summary)
      console.error(brief(value.error, 500))
    return { value, text: `\n${formatRunEnd(value)}`, failed: hasFailed(value) }
  } finally {
    progress.stop()
    for (const signal of STOP_SIGNALS) process.off(signal, abort)
  }
}

export const list: Handler = async (context) => {
  const { runs: value } = await operations.runs.invoke(context, {})
  return { value, text: value.length > 0 ? formatRuns(value) : 'No runs.' }
}

export const diff: Handler = async (context, { run: name }) => {
  const value = await operations.diff.invoke(context, { name })
  return { value, text: formatPatch(value.patch) }
}

export const accept: Handler = async (context, { run: name }) => {
  const value = await operations.accept.invoke(context, { name })
  const changes = plural(countChanges(value), 'change')
  return {
    value,
    text: `Accepted run "${value.name}": ${changes} merged into your working tree. Nothing was staged or committed.`,
  }
}

export const discard: Handler = async (context, { run: name }) => {
  const value = await operations.discard.invoke(context, { name })
  return { value, text: `Discarded run "${value.name}". Its annotations are open again.` }
}
