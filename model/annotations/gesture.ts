import * as z from 'zod'

const text = z.string().max(5000)
export const boxSchema = z.object({
  x: z.number(),
  y: z.number(),
  width: z.number(),
  height: z.number(),
})

const slotSchema = z.object({
  /** The parent element's CSS selector, and the source position of its JSX. */
  parent: z.object({ selector: text, source: text.nullable() }),
  /** The element's index among its parent's child elements, from 0. */
  index: z.int().nonnegative(),
  /** The element's box in CSS pixels, from the top left corner of the page. */
  rect: boxSchema,
})

/** If true, the change applies to all elements that share the text's or style's source, else only to this one. */
const all = z.boolean().optional()

const styleChangeSchema = z.object({
  property: z.string().regex(/^-{0,2}[a-z][a-z\d-]{0,60}$/, 'must be the name of a CSS property'),
  /** The property's computed values before and after the change. */
  before: z.string().max(200),
  after: z.string().trim().min(1, 'must not be empty').max(200),
  /** The name of the design token that the user chose. The value alone is ambiguous, since tokens can share one. */
  token: z.string().max(200).optional(),
})

/** What the user did to an annotation's first element besides pointing at it, such as typing a new text. */
export const gestureSchema = z.discriminatedUnion('kind', [
  /** Selected text. `offset` counts the non-space characters before it, to distinguish repeats of the same text. */
  z.object({ kind: z.literal('text'), quote: text, offset: z.int().nonnegative().default(0) }),
  /** A selected rectangle, in fractions of the element's box. */
  z.object({ kind: z.literal('area'), ...boxSchema.shape }),
  z.object({ kind: z.literal('move'), from: slotSchema, to: slotSchema, all }),
  z.object({ kind: z.literal('retext'), before: text, after: text, all }),
  z.object({ kind: z.literal('restyle'), changes: z.array(styleChangeSchema).min(1).max(40), all }),
  z.object({ kind: z.literal('remove'), all }),
])

export type Box = z.output<typeof boxSchema>
export type Slot = z.output<typeof slotSchema>
export type Gesture = z.output<typeof gestureSchema>
export type StyleEdit = z.output<typeof styleChangeSchema>
export type GestureOf<Kind extends Gesture['kind']> = Extract<Gesture, { kind: Kind }>

/** A gesture that fully describes a change, so that its annotation needs no written note. */
export type ChangeGesture = GestureOf<'move' | 'retext' | 'restyle' | 'remove'>
