import * as z from 'zod'
import { LIMITS } from '../limits.ts'
import type { Origins } from './origins.ts'
import { renderingSchema } from './rendering.ts'
import { sourceSchema } from '../source.ts'

const name = z.string().max(1000)

const hash = z.string().max(20)

/** Hashes of an element's identity, appearance and position, for finding it again. A missing trait is empty. */
const traitsSchema = z.record(z.string().max(20), hash)

const anchorSchema = z.object({
  /** The selectors of the iframes and shadow hosts around the element, outermost first. */
  within: z.array(z.string().max(5000)).max(20),
  /** For the element's JSX and its nearest components' uses: the JSX's id, and how many identical ones its file had. */
  sites: z.array(z.tuple([name, z.int()])).max(LIMITS.framesPerTarget),
  traits: traitsSchema,
  /** The traits of the most similar other elements, so that none is mistaken for this one after it is removed. */
  rivals: z.array(traitsSchema).max(20),
})

const detailsSchema = z.object({
  role: name.nullable(),
  /** The element's accessible name. */
  name: name.nullable(),
  styles: z.record(z.string().max(50), name),
  /** The contrast ratio of the element's text to its background. Null with no text, or with a background image. */
  contrast: z.number().nullable(),
  flags: z.array(z.enum(['low-contrast', 'missing-name'])).max(2),
})

export const targetSchema = z.object({
  source: sourceSchema.nullable(),
  /** The project's JSX that created the element, then the call site of each component that rendered it. */
  sourceStack: z.array(sourceSchema).max(LIMITS.framesPerTarget),
  /** The names of the components that rendered the element, nearest first. */
  componentPath: z.array(name).max(LIMITS.framesPerTarget),
  element: z.object({
    tagName: name,
    text: z.string().max(5000),
    html: z.string().max(20_000),
    selector: z.string().max(5000),
  }),
  /** The index in `sourceStack` that the note refers to: 0 for the element's own JSX, higher for a component's use. */
  about: z.int().nonnegative().optional(),
  /** The values of the nearest `data-feedback-context` and `data-feedback-id` attributes. */
  section: z.object({ context: name.nullable(), id: name.nullable() }).optional(),
  details: detailsSchema.optional(),
  anchor: anchorSchema.optional(),
  rendering: renderingSchema.optional(),
})

export type Anchor = z.output<typeof anchorSchema>
export type Details = z.output<typeof detailsSchema>
export type Target = z.output<typeof targetSchema> & {
  /** Where the text and styles are written. Present only when the owner reads the note in a checkout. */
  origins?: Origins | undefined
}
