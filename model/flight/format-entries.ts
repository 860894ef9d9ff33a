import { formatPosition } from '../format-position.ts'
import { oneLine, shorten } from '../text.ts'
import type { FlightEntry, Recent } from './entry.ts'
import { mostRelevant } from './recent.ts'

/** How many flight recorder events go into an agent's prompt. The limit is low to save tokens. */
const PROMPT_LINES = 6

export function formatEntry(
  { kind, text, stack = [] }: Omit<FlightEntry, 'at'>,
  length = Infinity,
): string {
  const frames = stack.slice(0, 2).map(formatPosition).join(' < ')
  return oneLine(`${kind}: ${shorten(text, length)}${frames && ` at ${frames}`}`)
}

export function recentLines(recent: Recent, count = PROMPT_LINES): string[] {
  return mostRelevant(recent, count).map(
    (it) =>
      `${Math.round(it.secondsAgo)} s before, ${formatEntry(it, 200)}${it.count > 1 ? ` (${it.count} times)` : ''}`,
  )
}
