import { plural, printable } from '../../model/printing.ts'
import { countChanges, type Run, type ReviewResult } from '../../model/runs/run.ts'
import { brief, colors, table } from './format.ts'
import type { OutputOf } from '../../server/operations/operation.ts'
import type { planRun } from '../../server/operations/runs.ts'

export function formatRuns(runs: Run[]): string {
  return table(
    ['NAME', 'STATUS', 'CHANGES', 'AGENT', 'STARTED'],
    runs.map((run) => [
      run.name,
      run.status,
      `${run.items.filter(({ commit }) => commit).length} of ${run.items.length}`,
      run.agent,
      new Date(run.createdAt).toLocaleString(),
    ]),
  )
}

export function formatPlan({ continues, items }: OutputOf<typeof planRun>): string {
  const rows = items.map(({ id, artifact, file, title }, index) => [
    String(index + 1),
    artifact,
    id.startsWith('edit:') ? 'edit' : id,
    brief(file ?? '', 80),
    brief(title),
  ])
  const run = continues ? `Run "${continues}" would go on with` : 'A new run would do'
  return `${run} ${plural(items.length, 'item')}:\n${table(['#', 'ARTIFACT', 'ITEM', 'FILE', 'NOTE'], rows)}`
}

/** Formats a finished run's result, with the commands that the user can type next. */
export function formatRunEnd(run: Run): string {
  const changes = countChanges(run)
  const remaining = run.remaining > 0 ? ` ${plural(run.remaining, 'item')} still to do.` : ''
  const step = (command: string, purpose: string): string =>
    `  ${colors.cyan(`pinloop ${command} ${run.name}`.padEnd(run.name.length + 17))} ${purpose}`
  const close = run.items.some(({ outcome }) => outcome === 'done')
    ? step('accept', 'close it')
    : step('discard', 'remove its worktree')
  const next =
    changes > 0
      ? [step('diff', 'see the changes'), step('accept', 'take them'), step('discard', 'drop them')]
      : [close]
  const made = changes > 0 ? plural(changes, 'change') : 'no change'
  return [`Run "${run.name}" made ${made}.${remaining}`, ...next].join('\n')
}

/** Formats the result of an accept, discard or undo. `why` heads the items that a dependency added to the selection. */
export function formatReviewResult(result: ReviewResult, headline: string, why = ''): string {
  const { name, status, items, along, remarks } = result
  const titles = along.map(
    (id) => `  ${brief(id)}  ${brief(items.find((item) => item.id === id)?.title ?? '')}`,
  )
  const lines = [headline, ...(along.length > 0 ? [why, ...titles] : []), ...remarks.map(printable)]
  if (status === 'ready')
    lines.push(`Run "${name}" stays open with ${plural(countChanges(result), 'change')}.`)
  return lines.join('\n')
}
