import { dirname, relative, resolve, sep } from 'node:path'
import { PinloopError } from '../../model/error.ts'
import { plural, printable } from '../../model/printing.ts'
import { formatRunReport } from '../../model/runs/report.ts'
import type { ReviewResult } from '../../model/runs/run.ts'
import * as editor from '../../server/operations/built-in-editor.ts'
import * as operations from '../../server/operations/runs.ts'
import { writeReport } from '../../runner/proof/write-report.ts'
import { confirm } from '../terminal/confirm.ts'
import { formatReviewResult } from '../terminal/format-runs.ts'
import { formatPatch } from '../terminal/format.ts'
import { type Handler, handlerFor } from './handler.ts'

type Selection = { run: string; only?: string[] }

export const diff: Handler<{ run: string }> = async (context, { run: name }) => {
  const value = await operations.diffRun.invoke(context, { name })
  return { value, text: formatPatch(value.patch) }
}

export const accept: Handler<Selection & { commit?: boolean }> = async (
  context,
  { run: name, only, commit, json },
) => {
  const attempt = (elsewhere: boolean): Promise<ReviewResult> =>
    operations.acceptRun.invoke(context, { name, only, commit, elsewhere })
  const value = await attempt(json === true || !process.stdin.isTTY).catch(
    async (error: unknown) => {
      if (!(error instanceof PinloopError) || error.reason !== 'other-branch') throw error
      if (await confirm(printable(error.message))) return attempt(true)
      throw new PinloopError('conflict', 'Nothing was changed.')
    },
  )
  const merged = `${plural(value.changed.length, 'change')} merged into your working tree`
  const history = value.commit
    ? `Committed as ${value.commit.slice(0, 7)}.`
    : 'Nothing was staged or committed.'
  const headline = `Accepted ${only ? 'from ' : ''}run "${value.name}": ${merged}. ${history}`
  return {
    value,
    text: formatReviewResult(value, headline, 'Taken too, since it depends on them:'),
  }
}

export const discard: Handler<Selection> = async (context, { run: name, only }) => {
  const value = await operations.discardRun.invoke(context, { name, only })
  const headline = only
    ? `Discarded ${plural(value.changed.length, 'change')} from run "${value.name}".`
    : `Discarded run "${value.name}". What was accepted nowhere is open again.`
  return {
    value,
    text: formatReviewResult(value, headline, 'Dropped too, since they depend on it:'),
  }
}

export const apply = handlerFor(editor.applyGesture, ({ files, annotation }) =>
  printable(
    `Changed ${files.join(', ')}, and resolved ${annotation.id}. Take it back with: pinloop undo`,
  ),
)

export const undo: Handler = async (context) => {
  const value = await operations.undoLast.invoke(context, {})
  if ('annotation' in value) {
    const text = `Took back the change to ${value.files.join(', ')}. Annotation ${value.annotation.id} is open again.`
    return { value, text: printable(text) }
  }
  const headline = `Took back ${plural(value.changed.length, 'change')} of run "${value.name}". The feedback is open again.`
  return { value, text: formatReviewResult(value, headline) }
}

export const clean = handlerFor(operations.cleanRuns, ({ discarded, remarks }) => {
  const headline =
    discarded.length > 0 ? `Discarded ${discarded.join(', ')}.` : 'No run to discard.'
  return printable([headline, ...remarks].join('\n'))
})

/** Writes a run's report, and prints its Markdown with picture paths relative to the working directory. */
export const report: Handler<{ run: string; out?: string }> = async (
  { project: { store, layout } },
  { run: name, out },
) => {
  const run = await store.getRun(name)
  const value = await writeReport(layout, run, out && resolve(out))
  console.error(`Wrote ${printable(value.path)}`)
  const folder = relative(process.cwd(), dirname(value.path)).replaceAll(sep, '/')
  return { value, text: formatRunReport(run, folder && `${folder}/`) }
}
