import { recentLines } from '../../model/flight/words.ts'
import { field, list, targetLines } from '../../model/markdown.ts'
import { clockOf } from '../../model/printing.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'

export function speechOf({ soundMs, words, problem }: Recording): string {
  if (soundMs === 0) return 'There is no sound.'
  if (words)
    return words.length > 0
      ? 'It was transcribed by a machine, and may be misheard.'
      : 'No speech was heard.'
  return `It is not transcribed yet. ${problem ?? ''}`.trim()
}

function stepOf({ markers, sent }: Recording, { key, at, marker: number, note }: Proposal): string {
  const marker = markers.find((it) => it.number === number)
  const lines = [
    ...field('Said', note),
    ...field('Annotation', sent[key]),
    ...field('Page', marker?.page?.path),
    ...(marker?.targets.flatMap((it) => targetLines(it)) ?? []),
    ...list('Recent events', recentLines(marker?.recent ?? [])),
  ]
  const heading = `## ${clockOf(at)} ${marker ? `Click ${marker.number}` : 'With no click'}`
  return [heading, lines.join('\n'), marker?.image && `![Click ${marker.number}](${marker.image})`]
    .filter(Boolean)
    .join('\n\n')
}

/** Renders a recording's `walkthrough.md`, which lists each click and spoken phrase in order. */
export function walkthroughOf(recording: Recording): string {
  const { id, ticket, startedAt, sender, page, videos, proposals } = recording
  const facts = [
    ...field('Ticket', ticket),
    ...field('Recorded at', startedAt),
    ...field('By', sender && "a guest, whose words have not had the owner's approval"),
    ...field('Starts on', page && page.domain + page.path),
    ...field('Speech', speechOf(recording)),
    ...list(
      'Videos',
      videos.map(({ file, at }) => `${file}, from ${clockOf(at)}`),
    ),
  ]
  return `${[`# Walkthrough ${id}`, facts.join('\n'), ...proposals.map((it) => stepOf(recording, it))].join('\n\n')}\n`
}
