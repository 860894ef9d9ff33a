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
  const parts = [[`**Verdict: ${verdict}.**`, line(reason ?? ''), hint].filter(Boolean).join(' ')]
  parts.push(...elements.flatMap((element) => elementParts(element, folder)))
  const otherChanges = bullets(others.map(formatOtherChange))
  if (otherCount > 0) parts.push(`${plural(otherCount, 'other element')} changed:`, ...otherChanges)
  if (consoleErrors.length > 0)
    parts.push('New errors in the console:', fenced(consoleErrors.join('\n')))
  const results = checks.map(({ name, status }) => `${name}: ${CHECK_LABELS[status]}`)
  if (results.length > 0) parts.push('Checks:', ...bullets(results))
  const failed = checks.filter(({ status }) => status === 'failed')
  return [...parts, ...failed.map(({ output }) => fenced(output))]
}

function itemParts(item: RunItem, index: number, folder: string): string[] {
  const { title, outcome, state, summary, proof } = item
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
  const done = items.filter(({ outcome, state }) => outcome === 'done' && state !== 'dropped')
  const summary = `${line(agent)} did ${done.length} of ${plural(items.length, 'item')}.`
  const sections = items.flatMap((item, index) => itemParts(item, index, folder))
  return `${[`# Run ${line(name)}`, summary, ...sections].join('\n\n')}\n`
}
