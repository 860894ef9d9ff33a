/** An agent's request for an open page to run a tool, such as listing its elements. */
export type PageCall = { id: string; tool: string; input: unknown; page: string | null }

/** The live review state that an open page fetches: agents' activity, and their requests to the page. */
export type LiveState = {
  /** How many agents are currently waiting for feedback. */
  listening: number
  remark: { seq: number; text: string } | null
  /** Milliseconds since the last request to reload pages. A page that was loaded before that request reloads. */
  reloadAgeMs: number | null
  calls: PageCall[]
  /** True while `pinloop tail` is following the flight recorder. */
  tailing: boolean
  /** The event log's number for the latest accept of a run. A React Native app reloads when this number changes. */
  accepted: number | null
}

/** Whether agents or commands need a page, loaded `ageMs` ago, to show their activity, run a tool or reload. */
export function needsPageAction(
  { listening, remark, reloadAgeMs, calls, tailing }: LiveState,
  ageMs: number,
): boolean {
  return Boolean(
    listening || tailing || remark || calls.length > 0 || (reloadAgeMs ?? Infinity) < ageMs,
  )
}
