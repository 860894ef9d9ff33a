import * as z from 'zod'
import { LIMITS } from './limits.ts'
import type { Origins } from './origins.ts'
import { renderingSchema } from './rendering.ts'
import { sourceSchema } from './source.ts'

const name = z.string().max(1000)

const hash = z.string().max(20)

/** Hashes of what an element looks like and where it stands. A trait that it lacks is empty. */
const traitsSchema = z.record(z.string().max(20), hash)

const anchorSchema = z.object({
  /** The selectors of the frames and shadow hosts around the element, outermost first. */
  within: z.array(z.string().max(5000)).max(20),
  /** Each frame's tag, with how many identical twins that JSX had. */
  sites: z.array(z.tuple([name, z.int()])).max(LIMITS.framesPerTarget),
  traits: traitsSchema,
  /** The elements most like it, which must not be taken for it once it is gone. */
  rivals: z.array(traitsSchema).max(20),
})

const detailsSchema = z.object({
  role: name.nullable(),
  /** The accessible name. */
  name: name.nullable(),
  styles: z.record(z.string().max(50), name),
  /** Of its text against what is behind it. Null where it has no text, or a picture behind it. */
  contrast: z.number().nullable(),
  flags: z.array(z.enum(['low-contrast', 'missing-name'])).max(2),
})

export const targetSchema = z.object({
  source: sourceSchema.nullable(),
  /** The project's JSX that made the element, then each owner's call site. */
  sourceStack: z.array(sourceSchema).max(LIMITS.framesPerTarget),
  /** Owners, nearest first. */
  componentPath: z.array(name).max(LIMITS.framesPerTarget),
  element: z.object({
    tagName: name,
    text: z.string().max(5000),
    html: z.string().max(20_000),
    selector: z.string().max(5000),
  }),
  /** The frame that the note is about: 0 for the element's own JSX, more for one use of an owner. */
  about: z.int().nonnegative().optional(),
  /** From the nearest `data-feedback-context` and `data-feedback-id`. */
  section: z.object({ context: name.nullable(), id: name.nullable() }).optional(),
  details: detailsSchema.optional(),
  anchor: anchorSchema.optional(),
  rendering: renderingSchema.optional(),
})

export type Anchor = z.output<typeof anchorSchema>
export type Details = z.output<typeof detailsSchema>
export type Target = z.output<typeof targetSchema> & {
  /** Only where the owner reads the note in a checkout. */
  origins?: Origins | undefined
}
