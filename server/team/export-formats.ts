import { stringify } from 'csv-stringify/sync'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { annotationToMarkdown, fenced, field, list } from '../../model/annotations/markdown.ts'
import { formatPlace } from '../../model/annotations/format-place.ts'
import { printable } from '../../model/printing.ts'
import { displayStatusOf } from '../../model/annotations/thread.ts'

const COLUMNS: Record<string, (annotation: Annotation) => string | number | null | undefined> = {
  id: (it) => it.id,
  created: (it) => it.createdAt,
  status: (it) => it.status,
  approved: (it) => String(it.approved),
  category: (it) => it.category,
  artifact: (it) => it.artifact,
  note: (it) => it.note,
  reporter: (it) => it.author.name,
  email: (it) => it.reporter?.email,
  verified: (it) => String(it.reporter?.verified ?? false),
  page: ({ page }) => page && page.domain + page.path,
  place: formatPlace,
  element: (it) => it.targets[0]?.element.text,
  cluster: (it) => it.cluster?.id,
  people: (it) => it.cluster?.people,
  "model's urgency": (it) => it.triage?.urgency,
  replies: (it) =>
    it.messages.map(({ author, body }) => field(author.name, body).join('\n')).join('\n\n'),
}

/** Exports annotations as CSV for spreadsheets, with a UTF-8 byte-order mark and with formula-like cells escaped. */
export function toCsv(annotations: Annotation[]): string {
  const rows = annotations.map((it) =>
    Object.values(COLUMNS).map((read) => printable(String(read(it) ?? ''))),
  )
  return stringify([Object.keys(COLUMNS), ...rows], {
    bom: true,
    escape_formulas: true,
    quoted: true,
    record_delimiter: 'windows',
  })
}

/** Exports annotations as Markdown for people. It includes unapproved text, so it has no instructions for an agent. */
export function toMarkdownDigest(annotations: Annotation[]): string {
  const sections = annotations.map((it, index) => {
    const about = list('About', [
      `Status: ${displayStatusOf(it)}`,
      `By: ${it.author.name}`,
      `Written: ${it.createdAt}`,
    ])
    return `## Annotation ${index + 1}\n\n${fenced(`${annotationToMarkdown(it)}\n${about.join('\n')}`, 'text')}`
  })
  return `${['# Feedback', ...sections].join('\n\n')}\n`
}
