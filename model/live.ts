/** A tool that an agent has asked an open page to run. */
export type PageCall = { id: string; tool: string; input: unknown; page: string | null }

/** What a page shows of an agent that works with the person, and what that agent asks of the page. */
export type Live = {
  /** How many agents wait for feedback at this moment. */
  listening: number
  remark: { seq: number; text: string } | null
  /** How long ago pages were last asked to reload. A page that is older does. */
  reloadAgeMs: number | null
  calls: PageCall[]
  /** Someone follows the flight recorder. */
  tailing: boolean
  /** The event of the last accept, by which a native app knows to reload. */
  accepted: number | null
}

/** Whether a page that was loaded `ageMs` ago has anything to show or do. */
export function concerns(
  { listening, remark, reloadAgeMs, calls, tailing }: Live,
  ageMs: number,
): boolean {
  return Boolean(
    listening || tailing || remark || calls.length > 0 || (reloadAgeMs ?? Infinity) < ageMs,
  )
}
