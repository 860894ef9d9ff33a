import * as z from 'zod'
import { propsSchema } from './rendering.ts'

const placeSchema = z.object({ filePath: z.string(), lineNumber: z.int(), columnNumber: z.int() })

/** Where an element's text and styles are written in the source. Computed from the current files, never stored. */
export const originsSchema = z
  .object({
    /** Where the element's text is written as a literal. `key` is set if the text comes from a translation file. */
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
  /** Tells the user why changing this text, style or JSX affects more, as in `Button is used in 4 places`. */
  reason: z.string(),
  /** The other places in the code that use the same text, style or JSX as the annotated element. */
  places: z.array(placeSchema),
  /** CSS selectors of the page's elements that get their text, style or JSX from the same place in the code. */
  selectors: z.array(z.string()),
  /** For JSX that renders several elements: how many levels (that JSX, then its components' uses) they all share. */
  frames: z.int(),
})

export type Sharing = z.output<typeof sharingSchema>

/** The result of a dry run of the built-in editor for a gesture. */
export const editPreviewSchema = z.object({
  /** The files that would be written to change only this element, or null if that is impossible. */
  onlyThis: z.array(z.string()).nullable(),
  /** The files to write and elements affected to change all that share the text or style, or null if impossible. */
  all: sharingSchema.extend({ files: z.array(z.string()) }).nullable(),
  /** Why the built-in editor can change neither this element alone nor all that share its text or style. */
  reason: z.string().nullable(),
})

export type EditPreview = z.output<typeof editPreviewSchema>
