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
  /** The sequence number of the last accept event. A React Native app reloads when this number changes. */
  accepted: number | null
}

/** Whether the live review state requires a page that was loaded `ageMs` ago to show or do anything. */
export function needsPageAction(
  { listening, remark, reloadAgeMs, calls, tailing }: LiveState,
  ageMs: number,
): boolean {
  return Boolean(
    listening || tailing || remark || calls.length > 0 || (reloadAgeMs ?? Infinity) < ageMs,
  )
}
