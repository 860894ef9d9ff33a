import * as z from 'zod'

const text = z.string().max(5000)
const boxSchema = z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() })

const slotSchema = z.object({
  /** The parent's selector, and the position of its JSX. */
  parent: z.object({ selector: text, source: text.nullable() }),
  /** Among the parent's child elements, from 0. */
  index: z.int().nonnegative(),
  /** In CSS pixels, from the top left corner of the page. */
  rect: boxSchema,
})

/** What the person did to the first target, besides pointing at it. */
export const gestureSchema = z.discriminatedUnion('kind', [
  /** `offset` counts the characters before it, white space aside, and tells repeats apart. */
  z.object({ kind: z.literal('text'), quote: text, offset: z.int().nonnegative().default(0) }),
  /** A rectangle, as fractions of the target's box. */
  z.object({ kind: z.literal('area'), ...boxSchema.shape }),
  z.object({ kind: z.literal('move'), from: slotSchema, to: slotSchema }),
  z.object({ kind: z.literal('retext'), before: text, after: text }),
])

export type Box = z.output<typeof boxSchema>
export type Slot = z.output<typeof slotSchema>
export type Gesture = z.output<typeof gestureSchema>
