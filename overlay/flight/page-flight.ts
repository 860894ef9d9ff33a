/** The flight recorder for web pages. Loaded on demand; until then the boot stub buffers the raw events. */
import type { FlightEntry } from '../../model/flight/entry.ts'
import { mountOf } from '../../model/routes.ts'
import type { Noted } from '../boot/trouble.ts'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'
import type { Options } from '../options.ts'
import { createRecorder, type Recorder } from './recorder.ts'
import { describeRequest } from './requests.ts'
import { createTail } from './tail.ts'
import { createWraps, type Wraps } from './wrap.ts'

/** How many flight recorder entries are saved in `sessionStorage` to survive a reload. */
const KEPT_ENTRIES = 100

export type PageFlight = Pick<Recorder, 'recent'> &
  Pick<Wraps, 'wrap'> & { take: (noted: Noted) => void; tail: ReturnType<typeof createTail> }

export function openFlight(options: () => Options, signal: AbortSignal): PageFlight {
  const earlier = recall('sessionStorage', 'flight')
  const recorder = createRecorder(
    async (trace) => (await import('./map-stack.ts')).mapStack(trace, options()),
    Array.isArray(earlier) ? (earlier as FlightEntry[]) : [],
  )
  const isOwn = (address: string): boolean =>
    address.startsWith(`${mountOf(options().endpoint ?? location.origin)}/`)
  const [wraps, tail] = [createWraps(recorder, isOwn), createTail(recorder)]
  const local = (address: string): string => address.replace(`${location.origin}/`, '/')
  let page = ''

  function take([kind, values, at]: Noted): void {
    if (kind === 'request') {
      const { name, initiatorType, responseStatus, duration, startTime } =
        values[0] as PerformanceResourceTiming
      if (
        isOwn(name) ||
        (initiatorType === 'fetch' && wraps.sawFetchAt(Date.now() - performance.now() + startTime))
      )
        return
      recorder.add(kind, [describeRequest(local(name), responseStatus, duration)], at)
    } else if (kind !== 'navigation') recorder.add(kind, values, at)
    else if (page !== (page = local(String(values[0])))) recorder.add(kind, [page], at)
  }

  addEventListener(
    'pagehide',
    () => keep('sessionStorage', 'flight', recorder.entries().slice(-KEPT_ENTRIES)),
    { signal },
  )
  signal.addEventListener('abort', () => {
    wraps.undoAll()
    tail(undefined)
  })
  return { take, tail, recent: recorder.recent, wrap: wraps.wrap }
}
