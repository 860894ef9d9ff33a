import * as z from 'zod'
import { propsSchema } from './rendering.ts'

const placeSchema = z.object({ filePath: z.string(), lineNumber: z.int(), columnNumber: z.int() })

/** Where an element's text and styles are written in the source. Computed from the current files, never stored. */
export const originsSchema = z
  .object({
    /** The position of the text's literal. `key` is set if the text comes from a translation file. */
    text: placeSchema.extend({ key: z.string().optional() }).nullable(),
    /** The CSS declarations that win the cascade, and the variables they use. `rule` is a selector or a class. */
    styles: z.array(
      placeSchema.extend({ property: z.string(), value: z.string(), rule: z.string().nullable() }),
    ),
    /** The project's component that renders the element, with the position of this particular use of it. */
    component: placeSchema
      .extend({
        name: z.string(),
        props: propsSchema,
        /** In how many places the project uses the component. */
        uses: z.int(),
        /** Whether the element is the component's only top-level output. */
        isRoot: z.boolean(),
      })
      .nullable(),
  })
  .meta({ id: 'Origins' })

export type CodePlace = z.output<typeof placeSchema>
export type Origins = z.output<typeof originsSchema>
export type StyleOrigin = Origins['styles'][number]

/** Describes what else would be affected by changing a text, style or piece of JSX that is shared. */
const sharingSchema = z.object({
  /** Why the source is shared, for the user, as in `Button is used in 4 places`. */
  reason: z.string(),
  /** The other places in the code that use the shared source. */
  places: z.array(placeSchema),
  /** CSS selectors of the elements on the page that use the shared source. */
  selectors: z.array(z.string()),
  /** For shared JSX: how many frames of the target's source stack the other elements have in common with it. */
  frames: z.int(),
})

export type Sharing = z.output<typeof sharingSchema>

/** The result of a dry run of the built-in editor for a gesture. */
export const editPreviewSchema = z.object({
  /** The files that would be written to change only this element, or null if that is impossible. */
  onlyThis: z.array(z.string()).nullable(),
  /** The files and other elements affected by changing the shared source, or null if that is not an option. */
  all: sharingSchema.extend({ files: z.array(z.string()) }).nullable(),
  /** If the editor can make neither change, the reason. */
  reason: z.string().nullable(),
})

export type EditPreview = z.output<typeof editPreviewSchema>
