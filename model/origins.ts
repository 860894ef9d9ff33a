import * as z from 'zod'
import { propsSchema } from './rendering.ts'

const placeSchema = z.object({ filePath: z.string(), lineNumber: z.int(), columnNumber: z.int() })

/** Where a target's text and styles are written. It is worked out from the files, and never stored. */
export const originsSchema = z
  .object({
    /** The literal. `key` is a translation's. */
    text: placeSchema.extend({ key: z.string().optional() }).nullable(),
    /** The declarations that win, and the variables that they use. `rule` is a selector or a class. */
    styles: z.array(
      placeSchema.extend({ property: z.string(), value: z.string(), rule: z.string().nullable() }),
    ),
    /** The project's component that the element belongs to, at the place where this one is used. */
    component: placeSchema
      .extend({
        name: z.string(),
        props: propsSchema,
        /** In how many places of the project it is used. */
        uses: z.int(),
        /** Whether the element is all that the component renders. */
        isRoot: z.boolean(),
      })
      .nullable(),
  })
  .meta({ id: 'Origins' })

export type CodePlace = z.output<typeof placeSchema>
export type Origins = z.output<typeof originsSchema>
export type StyleOrigin = Origins['styles'][number]

/** What else a change at an origin would touch. */
export const sharingSchema = z.object({
  /** As in `Button is used in 4 places`. */
  reason: z.string(),
  /** Other places in the code that use it. */
  places: z.array(placeSchema),
  /** Selectors of what shares it on the page. */
  selectors: z.array(z.string()),
  /** Where JSX is shared: how many of the target's frames the others have in common with it. */
  frames: z.int(),
})

export type Sharing = z.output<typeof sharingSchema>

/** What the built-in editor would do with a gesture. */
export const editPreviewSchema = z.object({
  /** The files that it would write for this element alone, or null where it cannot. */
  onlyThis: z.array(z.string()).nullable(),
  /** The same for a change at a shared origin. */
  all: sharingSchema.extend({ files: z.array(z.string()) }).nullable(),
  /** Why it can do neither. */
  reason: z.string().nullable(),
})

export type EditPreview = z.output<typeof editPreviewSchema>

export const formatCodePlace = ({ filePath, lineNumber, columnNumber }: CodePlace): string =>
  `${filePath}:${lineNumber}:${columnNumber}`
