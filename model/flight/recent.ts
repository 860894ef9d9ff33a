import type { FlightEntry, FlightKind, Recent } from './entry.ts'
import { FLIGHT } from './limits.ts'

/** For how many seconds each kind of flight recorder event stays relevant to a note. Longer means more important. */
const LIFETIMES: Record<FlightKind, number> = {
  error: 600,
  request: 300,
  navigation: 180,
  log: 120,
  state: 119,
  lifecycle: 90,
  render: 30,
}

/** Selects `count` flight recorder events, the most important and then the newest, and keeps their original order. */
export function mostRelevant(events: Recent, count: number): Recent {
  const ranked = [...events].sort(
    (a, b) => LIFETIMES[b.kind] - LIFETIMES[a.kind] || a.secondsAgo - b.secondsAgo,
  )
  // Three navigations are enough to show where the user came from, so older ones are dropped.
  const pages = ranked.filter(({ kind }) => kind === 'navigation').slice(3)
  const selected = ranked.filter((it) => !pages.includes(it)).slice(0, count)
  return events.filter((it) => selected.includes(it))
}

/** Selects the flight recorder events to attach to a note, merging repeats. Undefined if there are only navigations. */
export function selectRecentEvents(
  entries: readonly FlightEntry[],
  now: number,
): Recent | undefined {
  const events = new Map<string, Recent[number]>()
  for (const { at, ...entry } of entries) {
    const secondsAgo = Math.max(0, Math.round((now - at) / 100) / 10)
    const key = `${entry.kind} ${entry.text}`
    if (secondsAgo > LIFETIMES[entry.kind]) continue
    const count = (events.get(key)?.count ?? 0) + 1
    events.delete(key)
    events.set(key, { ...entry, secondsAgo, count })
  }
  const all = [...events.values()]
  if (all.every(({ kind }) => kind === 'navigation')) return undefined
  return mostRelevant(all, FLIGHT.perNote)
}
