import type { FlightKind } from '../../model/flight/entry.ts'
import { FLIGHT } from '../../model/flight/limits.ts'
import type { PageFlight } from '../flight/page-flight.ts'
import type { Options } from '../options.ts'

export type Noted = [kind: FlightKind, values: unknown[], at: number]

export type Trouble = {
  note: (kind: FlightKind, values: unknown[]) => void
  flight: () => Promise<PageFlight>
}

/** Buffers errors, failed or slow requests and navigation, from page load until the flight recorder loads. */
export function listenForTrouble(options: () => Options, signal: AbortSignal): Trouble {
  const held: Noted[] = []
  let loaded: PageFlight | undefined
  function note(kind: FlightKind, values: unknown[]): void {
    const noted: Noted = [kind, values, Date.now()]
    if (options().flight === false) return
    if (loaded) loaded.take(noted)
    else if (held.push(noted) > FLIGHT.entries) held.shift()
  }
  const moved = (): void => note('navigation', [location.href])
  const requests = new PerformanceObserver((list) => {
    for (const it of list.getEntries() as PerformanceResourceTiming[]) {
      const isCall = /fetch|xml/.test(it.initiatorType) && !it.name.includes('/__pinloop/')
      if (
        it.responseStatus > 399 ||
        (isCall && (it.responseStatus === 0 || it.duration > FLIGHT.slowMs))
      )
        note('request', [it])
    }
  })
  requests.observe({ type: 'resource' })
  signal.addEventListener('abort', () => requests.disconnect())
  addEventListener('error', (event) => note('error', [event.error ?? event.message]), { signal })
  addEventListener(
    'unhandledrejection',
    (event) => note('error', ['Unhandled rejection:', event.reason]),
    { signal },
  )
  addEventListener('popstate', moved, { signal })
  ;(window as { navigation?: EventTarget }).navigation?.addEventListener(
    'currententrychange',
    moved,
    { signal },
  )
  moved()

  return {
    note,
    async flight() {
      const { openFlight } = await import('../flight/page-flight.ts')
      signal.throwIfAborted()
      loaded ??= openFlight(options, signal)
      held.splice(0).forEach(loaded.take)
      return loaded
    },
  }
}
