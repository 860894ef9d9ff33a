import * as z from 'zod'
import { sourceSchema } from '../source.ts'
import { FLIGHT } from './limits.ts'

/** One event that the flight recorder, a log of the app's recent activity, saw: an error or a request, say. */
export const flightEntrySchema = z.object({
  kind: z.enum(['error', 'navigation', 'request', 'log', 'state', 'lifecycle', 'render']),
  /** The event's time in milliseconds since 1970, by the clock of the device that runs the app. */
  at: z.number(),
  text: z.string().max(FLIGHT.characters),
  /** For an error, the stack frames that are in the project's own files, innermost first. */
  stack: z.array(sourceSchema).max(FLIGHT.frames).optional(),
})

/** The recent flight recorder events that are attached to a note. */
export const recentSchema = z
  .array(
    flightEntrySchema
      .omit({ at: true })
      .extend({ secondsAgo: z.number(), count: z.int().positive() }),
  )
  .max(FLIGHT.perNote)

export type FlightEntry = z.output<typeof flightEntrySchema>
export type FlightKind = FlightEntry['kind']
export type Recent = z.output<typeof recentSchema>
