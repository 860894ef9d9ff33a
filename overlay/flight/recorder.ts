/** The flight recorder's ring buffer, for the web and for React Native. */
import { describeValues } from '../../model/flight/describe.ts'
import type { FlightEntry, FlightKind, Recent } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import { recentOf } from '../../model/flight/recent.ts'
import type { Source } from '../../model/source.ts'

/** A note does not wait longer for its stacks. */
const MAPPING_MS = 1000
const MAPPED_STACKS = 100

export type Recorder = {
  add: (kind: FlightKind, values: unknown[], at?: number) => void
  entries: () => FlightEntry[]
  recent: () => Promise<Recent | undefined>
  /** Gives a function that gives the entries since its last call, and at first all that this recorder has seen. */
  reader: () => () => Promise<FlightEntry[]>
}

function traceOf(values: unknown[]): string | undefined {
  try {
    return values.map((it) => (it as Error | undefined)?.stack).find((it) => typeof it === 'string')
  } catch {
    return undefined
  }
}

/** `earlier` is what the page before this one saw. */
export function createRecorder(
  mapStack: (trace: string) => Promise<Source[]>,
  earlier: FlightEntry[] = [],
): Recorder {
  const entries = [...earlier]
  /** An error in a loop is mapped once. */
  const stacks = new Map<string, Promise<Source[]>>()
  let added = 0

  function stackOf(trace: string): Promise<Source[]> {
    const stack = stacks.get(trace) ?? mapStack(trace).catch(() => [])
    if (stacks.size >= MAPPED_STACKS) stacks.clear()
    stacks.set(trace, stack)
    return stack
  }

  async function mapped(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined
    await Promise.race([
      Promise.all(stacks.values()),
      new Promise<void>((resolve) => (timer = setTimeout(resolve, MAPPING_MS))),
    ])
    clearTimeout(timer)
  }

  return {
    add(kind, values, at = Date.now()) {
      const entry: FlightEntry = { kind, at, text: describeValues(values) }
      const trace = kind === 'error' && traceOf(values)
      if (trace) void stackOf(trace).then((stack) => (entry.stack = stack.slice(0, FLIGHT.frames)))
      added += 1
      if (entries.push(entry) > FLIGHT.entries) entries.shift()
    },
    entries: () => entries,
    recent: () => mapped().then(() => recentOf(entries, Date.now())),
    reader() {
      let read = 0
      return async () => {
        const news = entries.slice(Math.max(0, entries.length - (added - read)))
        read = added
        await mapped()
        return news
      }
    },
  }
}
