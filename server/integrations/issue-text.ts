import type { Annotation } from '../../model/annotations/annotation.ts'
import { annotationToMarkdown, fenced, list } from '../../model/annotations/markdown.ts'
import { plural, printable } from '../../model/printing.ts'
import { mountOf } from '../../model/routes.ts'
import type { Triage } from '../../model/annotations/triage.ts'
import { oneLine, shorten } from '../../model/text.ts'
import { signPicture } from '../access/signatures.ts'
import type { OutgoingReport } from './sender.ts'

/** Limits each detail section, so that an issue with the longest note stays below GitHub's 65,536 characters. */
const DETAIL_CHARACTERS = 10_000

export type Links = { thread?: string; picture?: string }

/** Returns links to a report's thread and picture, or no links if the server's public URL is not configured. */
export async function linksOf(report: OutgoingReport, url: string | undefined): Promise<Links> {
  if (!url) return {}
  const { id, picture } = report.annotation
  const thread = `${mountOf(url)}/#/inbox/${id}`
  if (!picture) return { thread }
  const signature = await signPicture(report.project, picture)
  return { thread, picture: `${mountOf(url)}/api/shared/${report.project.name}/${id}/${signature}` }
}

export const issueTitleOf = ({ note }: Annotation): string => shorten(printable(oneLine(note)), 100)

/** Returns an issue's labels. The reporter's own category overrides the one that triage suggested. */
export function labelsOf({ category, triage }: Annotation): string[] {
  return [category ?? triage?.category ?? [], triage ? `urgency: ${triage.urgency}` : []].flat()
}

export function bylineOf({ author, reporter }: Annotation): string {
  return `${oneLine(author.name)}${reporter?.verified ? ' (verified)' : ''}`
}

export function describeClusterSize({ cluster }: Annotation): string {
  if (!cluster || cluster.reports < 2) return ''
  return `${plural(cluster.reports, 'report')} from ${cluster.people} ${cluster.people === 1 ? 'person' : 'people'}`
}

function describeTriage({ category, urgency, reasons, files, css }: Triage): string {
  const parts = [
    list('Probable reasons', reasons),
    list('Files to open', files),
    list('CSS to try', css ? [css] : []),
  ]
  return [`Category: ${category}`, `Urgency: ${urgency}`, ...parts.flat()].join('\n')
}

/**
 * Builds an issue's Markdown body. Untrusted text goes in code fences, where it cannot mention users or load images.
 * The reporter's email address is left out.
 */
export function issueBodyOf({ annotation, issue }: OutgoingReport, links: Links): string {
  const { note, page, build, triage } = annotation
  const facts = [
    ...list('Reported', [
      `By: ${bylineOf(annotation)}`,
      ...(page ? [`On: ${page.domain}${page.path}`] : []),
      ...(build ? [`Build: ${build.commit}`] : []),
    ]),
    annotationToMarkdown(
      { ...annotation, note: '', picture: null, messages: [] },
      page ?? undefined,
    ),
  ]
  const reach = describeClusterSize(annotation)
  return [
    `${issue ? 'Another report' : 'A report'}, in the reporter's words${reach && ` (${reach} so far)`}:`,
    fenced(note.replace(/`{20,}/g, '…'), 'text'),
    fenced(shorten(facts.join('\n'), DETAIL_CHARACTERS), 'text'),
    links.picture && `![Screenshot](${links.picture})`,
    triage &&
      `**Triage.** This is a model's opinion, which nobody has checked:\n\n${fenced(shorten(describeTriage(triage), DETAIL_CHARACTERS), 'text')}`,
    links.thread && `[Open it in Pinloop](${links.thread})`,
  ]
    .filter(Boolean)
    .join('\n\n')
}
