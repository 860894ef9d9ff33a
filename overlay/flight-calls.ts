import type { FlightKind } from '../model/flight/entry.ts'

export type Wrappable = 'console' | 'fetch'

/** The functions with which an app adds entries to the flight recorder. Each returns at once, and never throws. */
export type FlightCalls = {
  log: (...values: unknown[]) => void
  state: (name: string, value?: unknown) => void
  lifecycle: (name: string, details?: unknown) => void
  render: (component: string, details?: unknown) => void
  attachError: (error: unknown, context?: unknown) => void
}

export function flightCalls(add: (kind: FlightKind, values: unknown[]) => void): FlightCalls {
  const as =
    (kind: FlightKind) =>
    (...values: unknown[]) =>
      add(kind, values)
  return {
    log: as('log'),
    state: as('state'),
    lifecycle: as('lifecycle'),
    render: as('render'),
    attachError: as('error'),
  }
}
