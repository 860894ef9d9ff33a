import * as z from 'zod'
import { sourceSchema } from '../source.ts'
import { FLIGHT } from './limits.ts'

/** One thing that happened in the app. */
export const flightEntrySchema = z.object({
  kind: z.enum(['error', 'navigation', 'request', 'log', 'state', 'lifecycle', 'render']),
  /** In milliseconds since 1970, by the app's clock. */
  at: z.number(),
  text: z.string().max(FLIGHT.characters),
  /** An error's frames in the project, innermost first. */
  stack: z.array(sourceSchema).max(FLIGHT.frames).optional(),
})

/** What a note takes with it. */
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
