import { createColors } from 'picocolors'
import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Edit } from '../../model/runs/edit.ts'
import type { AgentEvent } from '../../model/runs/event.ts'
import { annotationToMarkdown } from '../../model/annotations/markdown.ts'
import { formatPlace } from '../../model/annotations/format-place.ts'
import { printable } from '../../model/printing.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { displayStatusOf } from '../../model/annotations/thread.ts'
import { ARTIFACTS } from '../../model/enums.ts'
import type { Feedback, FileFeedback } from '../../runner/feedback/read-feedback.ts'

const NOTHING_PENDING = 'Nothing waits on the agent.'

export function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof createColors> {
  return createColors(stream.isTTY === true && stream.hasColors())
}

export const colors = colorsFor(process.stdout)

/** Shortens untrusted text to one line, with terminal escape sequences neutralised. */
export function brief(text: string, length = 60): string {
  return shorten(printable(oneLine(text)), length)
}

export function table(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), title.length),
  )
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0)
  const line = (cells: string[]): string => cells.map(pad).join('  ').trimEnd()
  return [colors.dim(line(header)), ...rows.map(line)].join('\n')
}

export function formatAnnotations(annotations: Annotation[]): string {
  return table(
    ['ID', 'STATUS', 'WHERE', 'NOTE'],
    annotations.map((it) => [
      it.id,
      displayStatusOf(it),
      brief(formatPlace(it) || 'project', 80),
      brief(it.note),
    ]),
  )
}

export function formatAnnotation(annotation: Annotation): string {
  return `${colors.bold(`Status: ${displayStatusOf(annotation)}`)}\n${annotationToMarkdown(annotation)}`
}

export function formatEdits(edits: Edit[]): string {
  function count(patch: string, sign: string): string {
    const hunks = patch.slice(patch.indexOf('\n@@') + 1 || patch.length)
    return sign + hunks.split('\n').filter((line) => line.startsWith(sign)).length
  }
  return table(
    ['ARTIFACT', 'CHANGE', 'LINES', 'FILE'],
    edits.map(({ artifact, change, patch, path, oldPath }) => [
      artifact,
      change,
      `${count(patch, '+')} ${count(patch, '-')}`,
      brief(oldPath ? `${oldPath} → ${path}` : path, 200),
    ]),
  )
}

export function formatEdit({ path, artifact, patch, problem }: Edit): string {
  return `${colors.bold(`Edit (${artifact}): ${brief(path, 200)}`)}\n${formatPatch(printable(problem ?? patch)).trimEnd()}`
}

export function formatFeedback({ annotations, edits, summary }: Feedback): string {
  if (summary.total === 0) return NOTHING_PENDING
  const parts = ARTIFACTS.flatMap((artifact) => [
    ...annotations.filter((it) => it.artifact === artifact).map(formatAnnotation),
    ...edits.filter((it) => it.artifact === artifact).map(formatEdit),
  ])
  const counts = ARTIFACTS.filter((it) => summary[it] > 0).map((it) => `${summary[it]} ${it}`)
  return [...parts, `Pending: ${counts.join(', ')}.`].join('\n\n')
}

export function formatFiles(files: FileFeedback[]): string {
  const parts = files.flatMap(({ path, annotations, edit }) => [
    colors.cyan(`# ${path ? brief(path, 200) : 'About no file'}`),
    ...annotations.map(formatAnnotation),
    ...(edit ? [formatEdit(edit)] : []),
  ])
  return parts.join('\n\n') || NOTHING_PENDING
}

export function formatAgentEvent({ seq, type, annotation, edit }: AgentEvent): string {
  const subject = annotation ? formatAnnotation(annotation) : edit && formatEdit(edit)
  return `Event ${seq}: ${type}\n${subject ?? 'The person said "All good". The review is over.'}`
}

function colorPatchLine(line: string): string {
  if (/^(diff |index |--- |\+\+\+ )/.test(line)) return colors.bold(line)
  if (line.startsWith('@@')) return colors.cyan(line)
  if (line.startsWith('+')) return colors.green(line)
  return line.startsWith('-') ? colors.red(line) : line
}

/** Colours a patch on a terminal. Piped output is left unchanged, including its line endings. */
export function formatPatch(patch: string): string {
  return process.stdout.isTTY ? printable(patch).split('\n').map(colorPatchLine).join('\n') : patch
}
