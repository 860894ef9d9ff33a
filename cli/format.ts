import { createColors } from 'picocolors'
import type { Annotation } from '../model/annotation.ts'
import { annotationToMarkdown, formatPlace } from '../model/markdown.ts'
import { countChanges, type Run } from '../model/run.ts'
import { plural, printable } from '../model/printing.ts'
import { oneLine, shorten } from '../model/text.ts'
import { standingOf } from '../model/thread.ts'

export type Colors = ReturnType<typeof createColors>

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  return createColors(stream.isTTY === true && stream.hasColors())
}

const colors = colorsFor(process.stdout)

/** Someone's text as one short line that a terminal will not obey. */
export function brief(text: string, length = 60): string {
  return shorten(printable(oneLine(text)), length)
}

function table(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), title.length),
  )
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd()
  return [colors.dim(line(header)), ...rows.map(line)].join('\n')
}

export function formatAnnotations(annotations: Annotation[]): string {
  return table(
    ['ID', 'STATUS', 'WHERE', 'NOTE'],
    annotations.map((it) => [
      it.id,
      standingOf(it),
      brief(formatPlace(it) || 'project', 80),
      brief(it.note),
    ]),
  )
}

export function formatAnnotation(annotation: Annotation): string {
  return `${colors.bold(`Status: ${standingOf(annotation)}`)}\n${annotationToMarkdown(annotation)}`
}

export function formatRuns(runs: Run[]): string {
  return table(
    ['NAME', 'STATUS', 'CHANGES', 'AGENT', 'STARTED'],
    runs.map((run) => [
      run.name,
      run.status,
      `${countChanges(run)} of ${run.items.length}`,
      run.agent,
      new Date(run.createdAt).toLocaleString(),
    ]),
  )
}

/** What came of a run, and what to type next. */
export function formatRunEnd(run: Run): string {
  const changes = countChanges(run)
  const remaining = run.remaining > 0 ? ` ${plural(run.remaining, 'annotation')} still to do.` : ''
  const step = (command: string, purpose: string): string =>
    `  ${colors.cyan(`pinloop ${command} ${run.name}`.padEnd(run.name.length + 17))} ${purpose}`
  const next =
    changes > 0
      ? [step('diff', 'see the changes'), step('accept', 'take them'), step('discard', 'drop them')]
      : [step('discard', 'remove its worktree')]
  return [
    `Run "${run.name}" made ${changes > 0 ? plural(changes, 'change') : 'no change'}.${remaining}`,
    ...next,
  ].join('\n')
}

function colorPatchLine(line: string): string {
  if (/^(diff |index |--- |\+\+\+ )/.test(line)) return colors.bold(line)
  if (line.startsWith('@@')) return colors.cyan(line)
  if (line.startsWith('+')) return colors.green(line)
  return line.startsWith('-') ? colors.red(line) : line
}

/** Through a pipe the patch gets no colours, and keeps its line endings. */
export function formatPatch(patch: string): string {
  return process.stdout.isTTY ? printable(patch).split('\n').map(colorPatchLine).join('\n') : patch
}
