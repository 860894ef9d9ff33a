/** The flight recorder for web pages. Loaded on demand; until then `flight-buffer.ts` keeps the raw events. */
import type { FlightEntry } from '../../model/flight/entry.ts'
import { mountOf } from '../../model/routes.ts'
import type { RawFlightEvent } from './flight-buffer.ts'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'
import type { Options } from '../options.ts'
import { createRecorder, type Recorder } from './recorder.ts'
import { describeRequest } from './describe-request.ts'
import { createTail } from './tail.ts'
import { createWrappers, type Wrappers } from './wrap-console-and-fetch.ts'

/** How many flight recorder entries are saved in `sessionStorage` to survive a reload. */
const SAVED_ENTRIES = 100

export type PageRecorder = Pick<Recorder, 'recent'> &
  Pick<Wrappers, 'wrap'> & {
    addRawEvent: (rawEvent: RawFlightEvent) => void
    tail: ReturnType<typeof createTail>
  }

export function createPageRecorder(options: () => Options, signal: AbortSignal): PageRecorder {
  const earlier = readStorage('sessionStorage', 'flight')
  const recorder = createRecorder(
    async (trace) => (await import('./map-stack.ts')).mapStack(trace, options()),
    Array.isArray(earlier) ? (earlier as FlightEntry[]) : [],
  )
  const isOwn = (address: string): boolean =>
    address.startsWith(`${mountOf(options().endpoint ?? location.origin)}/`)
  const [wraps, tail] = [createWrappers(recorder, isOwn), createTail(recorder)]
  const local = (address: string): string => address.replace(`${location.origin}/`, '/')
  let page = ''

  function addRawEvent([kind, values, at]: RawFlightEvent): void {
    if (kind === 'request') {
      const { name, initiatorType, responseStatus, duration, startTime } =
        values[0] as PerformanceResourceTiming
      const startedAt = Date.now() - performance.now() + startTime
      if (isOwn(name) || (initiatorType === 'fetch' && wraps.wasFetchWrappedAt(startedAt))) return
      recorder.add(kind, [describeRequest(local(name), responseStatus, duration)], at)
    } else if (kind !== 'navigation') recorder.add(kind, values, at)
    else if (page !== (page = local(String(values[0])))) recorder.add(kind, [page], at)
  }

  const save = () =>
    writeStorage('sessionStorage', 'flight', recorder.entries().slice(-SAVED_ENTRIES))
  addEventListener('pagehide', save, { signal })
  signal.addEventListener('abort', () => {
    wraps.undoAll()
    tail(undefined)
  })
  return { addRawEvent, tail, recent: recorder.recent, wrap: wraps.wrap }
}
