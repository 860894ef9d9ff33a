import { recentLines } from '../../model/flight/format-entries.ts'
import { field, list, targetLines } from '../../model/annotations/markdown.ts'
import { formatClock } from '../../model/printing.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'

export function transcriptionStatus({ soundMs, words, problem }: Recording): string {
  if (soundMs === 0) return 'There is no sound.'
  if (words?.length === 0) return 'No speech was heard.'
  if (words) return 'It was transcribed by a machine, and may be misheard.'
  return `It is not transcribed yet. ${problem ?? ''}`.trim()
}

function renderStep(
  { markers, sent }: Recording,
  { key, at, marker: number, note }: Proposal,
): string {
  const marker = markers.find((it) => it.number === number)
  const lines = [
    ...field('Said', note),
    ...field('Annotation', sent[key]),
    ...field('Page', marker?.page?.path),
    ...(marker?.targets.flatMap((it) => targetLines(it)) ?? []),
    ...list('Recent events', recentLines(marker?.recent ?? [])),
  ]
  const heading = `## ${formatClock(at)} ${marker ? `Click ${marker.number}` : 'With no click'}`
  return [heading, lines.join('\n'), marker?.image && `![Click ${marker.number}](${marker.image})`]
    .filter(Boolean)
    .join('\n\n')
}

/** Renders a recording's `walkthrough.md`, which lists each click and spoken phrase in order. */
export function renderWalkthrough(recording: Recording): string {
  const { id, ticket, startedAt, sender, page, videos, proposals } = recording
  const videoLines = videos.map(({ file, at }) => `${file}, from ${formatClock(at)}`)
  const facts = [
    ...field('Ticket', ticket),
    ...field('Recorded at', startedAt),
    ...field('By', sender && "a guest, whose words have not had the owner's approval"),
    ...field('Starts on', page && page.domain + page.path),
    ...field('Speech', transcriptionStatus(recording)),
    ...list('Videos', videoLines),
  ]
  return `${[`# Walkthrough ${id}`, facts.join('\n'), ...proposals.map((it) => renderStep(recording, it))].join('\n\n')}\n`
}
