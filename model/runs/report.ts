import { fenced } from '../annotations/markdown.ts'
import { plural, printable } from '../printing.ts'
import type { Run, RunItem } from './run.ts'
import { oneLine, shorten } from '../text.ts'
import type { ElementProof, Proof } from '../proof/proof.ts'
import { formatDifference, formatOtherChange } from '../proof/format-proof.ts'

const HEADING_LENGTH = 80
const CHECK_LABELS = {
  passed: 'passed',
  failed: 'failed',
  'failed-before': 'failed, as it did before',
}

/** Escapes user text, so that a pull request does not render it as Markdown, HTML or an @mention. */
function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]<>|~&#$]/g, '\\$&')
    .replace(/@(?=\w)/g, '@\u200b')
    .replace(/^(\s*\d*)([-+=.)])/gm, '$1\\$2')
}

const line = (text: string): string => escapeMarkdown(oneLine(text))
const quoted = (text: string): string => escapeMarkdown(text.trim()).replace(/^\s*/gm, '> ')
const bullets = (lines: string[]): string[] =>
  lines.length > 0 ? [lines.map((it) => `- ${line(it)}`).join('\n')] : []

function elementParts({ label, differences, pictures }: ElementProof, folder: string): string[] {
  const picture = (name: 'before' | 'after'): string =>
    `![${name}](${encodeURI(folder + pictures?.[name]).replace(/[()]/g, '\\$&')})`
  return [
    `**${line(label)}**`,
    ...bullets(differences.map(formatDifference)),
    ...(pictures
      ? [`| Before | After |\n| --- | --- |\n| ${picture('before')} | ${picture('after')} |`]
      : []),
  ]
}

function proofParts(proof: Proof, folder: string): string[] {
  const { verdict, reason, elements, others, otherCount, consoleErrors, checks } = proof
  const hint = verdict === 'unchanged' && 'It looks as it did. A fix to behaviour may not show.'
  return [
    [`**Verdict: ${verdict}.**`, line(reason ?? ''), hint].filter(Boolean).join(' '),
    ...elements.flatMap((element) => elementParts(element, folder)),
    ...(otherCount > 0
      ? [
          `${plural(otherCount, 'other element')} changed:`,
          ...bullets(others.map(formatOtherChange)),
        ]
      : []),
    ...(consoleErrors.length > 0
      ? ['New errors in the console:', fenced(consoleErrors.join('\n'))]
      : []),
    ...(checks.length > 0
      ? [
          'Checks:',
          ...bullets(checks.map(({ name, status }) => `${name}: ${CHECK_LABELS[status]}`)),
        ]
      : []),
    ...checks.flatMap(({ status, output }) => (status === 'failed' ? fenced(output) : [])),
  ]
}

function itemParts(
  { title, outcome, state, summary, proof }: RunItem,
  index: number,
  folder: string,
): string[] {
  const statusLabel =
    state === 'dropped' ? 'Dropped' : outcome === 'done' ? 'Done' : `Not done (${outcome})`
  return [
    `## ${index + 1}. ${line(shorten(oneLine(title), HEADING_LENGTH))}`,
    ...(oneLine(title).length > HEADING_LENGTH ? [quoted(title)] : []),
    `${statusLabel}:`,
    quoted(summary),
    ...(proof ? proofParts(proof, folder) : []),
  ]
}

/** Formats a run and its proof as Markdown. `folder` is the prefix for each picture's file name. */
export function formatRunReport({ name, agent, items }: Run, folder = ''): string {
  const done = items.filter(
    ({ outcome, state }) => outcome === 'done' && state !== 'dropped',
  ).length
  const head = [
    `# Run ${line(name)}`,
    `${line(agent)} did ${done} of ${plural(items.length, 'item')}.`,
  ]
  return `${[...head, ...items.flatMap((item, index) => itemParts(item, index, folder))].join('\n\n')}\n`
}
