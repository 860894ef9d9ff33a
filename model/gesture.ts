import * as z from 'zod'

const text = z.string().max(5000)
export const boxSchema = z.object({
  x: z.number(),
  y: z.number(),
  width: z.number(),
  height: z.number(),
})

const slotSchema = z.object({
  /** The parent's selector, and the position of its JSX. */
  parent: z.object({ selector: text, source: text.nullable() }),
  /** Among the parent's child elements, from 0. */
  index: z.int().nonnegative(),
  /** In CSS pixels, from the top left corner of the page. */
  rect: boxSchema,
})

/** True also changes whatever shares the origin. Otherwise it is this element or nothing. */
const all = z.boolean().optional()

const styleChangeSchema = z.object({
  property: z.string().regex(/^-{0,2}[a-z][a-z\d-]{0,60}$/, 'must be the name of a CSS property'),
  /** Both are computed values. */
  before: z.string().max(200),
  after: z.string().trim().min(1, 'must not be empty').max(200),
  /** The project's token that was chosen, since several may have the same value. */
  token: z.string().max(200).optional(),
})

/** What the person did to the first target, besides pointing at it. */
export const gestureSchema = z.discriminatedUnion('kind', [
  /** `offset` counts the characters before it, white space aside, and tells repeats apart. */
  z.object({ kind: z.literal('text'), quote: text, offset: z.int().nonnegative().default(0) }),
  /** A rectangle, as fractions of the target's box. */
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

/** A gesture that says what to change, and so needs no note. */
export type ChangeGesture = GestureOf<'move' | 'retext' | 'restyle' | 'remove'>
