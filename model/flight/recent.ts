import type { FlightEntry, FlightKind, Recent } from './entry.ts'
import { FLIGHT } from './limits.ts'

/** How long each kind says something about a note, in seconds. The longer, the more it matters. */
const LIFETIMES: Record<FlightKind, number> = {
  error: 600,
  request: 300,
  navigation: 180,
  log: 120,
  state: 119,
  lifecycle: 90,
  render: 30,
}

/** The `count` that matter most, in their order. Of two alike, the later does. */
export function mostRelevant(events: Recent, count: number): Recent {
  const ranked = [...events].sort(
    (a, b) => LIFETIMES[b.kind] - LIFETIMES[a.kind] || a.secondsAgo - b.secondsAgo,
  )
  // Three pages say where the person came from.
  const pages = ranked.filter(({ kind }) => kind === 'navigation').slice(3)
  const kept = ranked.filter((it) => !pages.includes(it)).slice(0, count)
  return events.filter((it) => kept.includes(it))
}

/** Repeats count as one. Where the person has only moved from page to page, there is nothing to tell. */
export function recentOf(entries: readonly FlightEntry[], now: number): Recent | undefined {
  const events = new Map<string, Recent[number]>()
  for (const { at, ...entry } of entries) {
    const [secondsAgo, key] = [
      Math.max(0, Math.round((now - at) / 100) / 10),
      `${entry.kind} ${entry.text}`,
    ]
    if (secondsAgo > LIFETIMES[entry.kind]) continue
    const count = (events.get(key)?.count ?? 0) + 1
    events.delete(key)
    events.set(key, { ...entry, secondsAgo, count })
  }
  const all = [...events.values()]
  return all.some(({ kind }) => kind !== 'navigation')
    ? mostRelevant(all, FLIGHT.perNote)
    : undefined
}
