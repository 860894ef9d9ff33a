/** The flight recorder's ring buffer, for the web and for React Native. */
import { debugError } from '../../model/debug.ts'
import { describeValues } from '../../model/flight/format-values.ts'
import type { FlightEntry, FlightKind, Recent } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import { selectRecentEvents } from '../../model/flight/recent.ts'
import type { Source } from '../../model/source.ts'

/** The longest that a note waits for error stacks to be source-mapped. */
const MAPPING_TIMEOUT_MS = 1000
const MAPPED_STACKS = 100

export type Recorder = {
  add: (kind: FlightKind, values: unknown[], at?: number) => void
  entries: () => FlightEntry[]
  recent: () => Promise<Recent | undefined>
  /** Returns a function that yields the entries recorded since its last call, or at first, since this page loaded. */
  reader: () => () => Promise<FlightEntry[]>
}

function traceOf(values: unknown[]): string | undefined {
  try {
    return values.map((it) => (it as Error | undefined)?.stack).find((it) => typeof it === 'string')
  } catch (error) {
    return debugError(error)
  }
}

/** Creates a flight recorder. `earlier` has the entries saved by the previous page load. */
export function createRecorder(
  mapStack: (trace: string) => Promise<Source[]>,
  earlier: FlightEntry[] = [],
): Recorder {
  const entries = [...earlier]
  /** Caches source-mapped stack traces by their raw text, so that an error thrown in a loop is mapped only once. */
  const stacks = new Map<string, Promise<Source[]>>()
  let added = 0

  function stackOf(trace: string): Promise<Source[]> {
    const stack = stacks.get(trace) ?? mapStack(trace).catch((error) => debugError(error) ?? [])
    if (stacks.size >= MAPPED_STACKS) stacks.clear()
    stacks.set(trace, stack)
    return stack
  }

  async function waitForStacks(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined
    await Promise.race([
      Promise.all(stacks.values()),
      new Promise<void>((resolve) => (timer = setTimeout(resolve, MAPPING_TIMEOUT_MS))),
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
    recent: () => waitForStacks().then(() => selectRecentEvents(entries, Date.now())),
    reader() {
      let read = 0
      return async () => {
        const unread = entries.slice(Math.max(0, entries.length - (added - read)))
        read = added
        await waitForStacks()
        return unread
      }
    },
  }
}
