import type { FlightKind } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import type { PageRecorder } from './page-recorder.ts'
import type { Options } from '../options.ts'

export type RawFlightEvent = [kind: FlightKind, values: unknown[], at: number]

export type FlightBuffer = {
  record: (kind: FlightKind, values: unknown[]) => void
  flight: () => Promise<PageRecorder>
}

/** Buffers errors, failed or slow requests and navigation, from page load until the flight recorder loads. */
export function startFlightBuffer(options: () => Options, signal: AbortSignal): FlightBuffer {
  const buffered: RawFlightEvent[] = []
  let loaded: PageRecorder | undefined
  function record(kind: FlightKind, values: unknown[]): void {
    const rawEvent: RawFlightEvent = [kind, values, Date.now()]
    if (options().flight === false) return
    if (loaded) loaded.addRawEvent(rawEvent)
    else if (buffered.push(rawEvent) > FLIGHT.entries) buffered.shift()
  }
  const recordNavigation = (): void => record('navigation', [location.href])
  const requests = new PerformanceObserver((list) => {
    for (const it of list.getEntries() as PerformanceResourceTiming[]) {
      const isCall = /fetch|xml/.test(it.initiatorType) && !it.name.includes('/__pinloop/')
      if (
        it.responseStatus > 399 ||
        (isCall && (it.responseStatus === 0 || it.duration > FLIGHT.slowMs))
      )
        record('request', [it])
    }
  })
  requests.observe({ type: 'resource' })
  signal.addEventListener('abort', () => requests.disconnect())
  addEventListener('error', (event) => record('error', [event.error ?? event.message]), { signal })
  addEventListener(
    'unhandledrejection',
    (event) => record('error', ['Unhandled rejection:', event.reason]),
    { signal },
  )
  addEventListener('popstate', recordNavigation, { signal })
  ;(window as { navigation?: EventTarget }).navigation?.addEventListener(
    'currententrychange',
    recordNavigation,
    { signal },
  )
  recordNavigation()

  return {
    record,
    async flight() {
      const { createPageRecorder } = await import('./page-recorder.ts')
      signal.throwIfAborted()
      loaded ??= createPageRecorder(options, signal)
      buffered.splice(0).forEach(loaded.addRawEvent)
      return loaded
    },
  }
}
