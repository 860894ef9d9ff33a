/** How an element was rendered, as the browser saw it. Used to find and edit where its text and styles are written. */
import * as z from 'zod'
import { boxSchema, type Gesture } from './gesture.ts'
import { sourceSchema } from '../source.ts'

export const RENDERING_LIMITS = {
  frames: 30,
  texts: 12,
  lookAlikes: 15,
  siblings: 100,
  rules: 60,
  variables: 400,
  pageTexts: 100,
  props: 12,
  textCharacters: 5000,
  wordCharacters: 2000,
} as const

const shortText = z.string().max(RENDERING_LIMITS.wordCharacters)
const count = z.int().nonnegative()

export const propsSchema = z.record(shortText, z.union([shortText, z.number(), z.boolean()]))

/** One JSX element of the project in the chain from a DOM node up through the components that rendered it. */
const frameSchema = z.object({
  source: sourceSchema,
  /** Hashes of the React keys of this JSX and of the JSX around it in the same component, nearest first. */
  keys: z.array(z.number()).max(RENDERING_LIMITS.frames),
  /** Hashes of the React keys that third-party components set inside this JSX, such as on a table's row. */
  libraryKeys: z.array(z.number()).max(RENDERING_LIMITS.frames),
  /** How many times this JSX is rendered on the page. */
  instances: count,
  /** Whether this JSX element renders nothing besides the DOM node that is being described. */
  isRoot: z.boolean(),
  /** How many components wrap this JSX element, in the same component's body, and render only its DOM node. */
  wrappers: count,
  /** Which of the props `className` and `style` were passed to this JSX. */
  given: z.array(z.enum(['className', 'style'])).max(2),
  /** Whether the classes passed to this JSX element end up on the DOM node that is being described. */
  reachesNode: z.boolean(),
})

const chainSchema = z.object({
  /** False if a third-party component created the DOM node, so that `frames` starts at the use of that component. */
  isOwn: z.boolean(),
  /** The JSX that created the DOM node, then the call site of each component that rendered it. */
  frames: z.array(frameSchema).max(RENDERING_LIMITS.frames),
})

const textSchema = chainSchema.extend({
  /** The content of one DOM text node. */
  text: z.string().max(RENDERING_LIMITS.textCharacters),
})

/** A CSS rule that applies to the element, or to an ancestor from which the element inherits. */
const ruleSchema = z.object({
  kind: z.enum(['inline', 'stylesheet', 'css-in-js']),
  /** The rule's selector, with nesting resolved. Empty for an inline style. */
  selector: shortText,
  /** The possible paths of the rule's stylesheet in the project. */
  files: z.array(shortText).max(2),
  /** The CSS rule's values for the properties that Pinloop edits (as longhands), and for the variables they use. */
  values: z.record(shortText, shortText),
  /** The properties for which the rule wins the cascade. */
  wins: z.array(shortText).max(RENDERING_LIMITS.variables),
  /** The matching selector's number of ids, and its number of classes and attributes. */
  specificity: z.tuple([count, count]),
  isImportant: z.boolean(),
  /** Whether the rule is inside `@media`, `@supports` or `@container`. */
  isConditional: z.boolean(),
  isLayered: z.boolean(),
  isInherited: z.boolean(),
  /** `[index, count]` of this CSS rule among its stylesheet's rules with this selector that set a property it wins. */
  ordinal: z.tuple([count, count]),
  /** How many elements of the page the rule matches. */
  matches: count,
  /** The ancestor whose class or style causes the rule to apply. Absent if the element itself does. */
  holder: chainSchema.optional(),
})

export const renderingSchema = chainSchema
  .extend({
    /** The string, number and boolean props of the first few JSX elements in `frames`. */
    props: z.array(propsSchema).max(RENDERING_LIMITS.frames),
    /** The element's box in CSS pixels, from the top left corner of the page. */
    box: boxSchema.optional(),
    classes: z.array(shortText).max(RENDERING_LIMITS.variables),
    texts: z.array(textSchema).max(RENDERING_LIMITS.texts),
    /** Texts elsewhere on the page that may come from the same literal in the source as the element's text. */
    lookAlikes: z
      .array(textSchema.extend({ selector: shortText }))
      .max(RENDERING_LIMITS.lookAlikes),
    /** For each child of the element's parent: the JSX that created it, and the uses of the components around that. */
    siblings: z.array(chainSchema).max(RENDERING_LIMITS.siblings),
    /** For an element in a third-party component: its nearest ancestor that is a styled component or has `sx`. */
    styledAncestor: chainSchema
      .extend({
        /** A CSS selector that finds, on the page, the styled component around the annotated element. */
        selector: shortText,
        /** A CSS selector that finds the annotated element within the styled component around it. */
        inner: shortText,
        /** How many elements the selector `inner` matches within the styled component around the annotated element. */
        matches: count,
      })
      .optional(),
    /** The CSS rules that apply to the element, highest priority first. */
    rules: z.array(ruleSchema).max(RENDERING_LIMITS.rules),
    /** The project's CSS variables, as computed on the element. */
    variables: z.record(shortText, shortText),
    rootFontSize: z.number().positive(),
    language: shortText,
    /** Hashes of texts on the page, used to detect its language if `<html lang>` is out of date. */
    pageTexts: z.array(z.number()).max(RENDERING_LIMITS.pageTexts),
  })
  .meta({ id: 'Rendering' })

export type Props = z.output<typeof propsSchema>
export type Frame = z.output<typeof frameSchema>
export type Chain = z.output<typeof chainSchema>
export type RenderedText = z.output<typeof textSchema>
export type RenderedRule = z.output<typeof ruleSchema>
export type Rendering = z.output<typeof renderingSchema>

/** Trims the data on how an element was rendered (texts, CSS rules, siblings) to the little that a gesture needs. */
export function renderingFor(rendering: Rendering, gesture: Gesture | null): Rendering {
  const { texts, lookAlikes, siblings, rules, variables, styledAncestor, ...rest } = rendering
  const kind = gesture?.kind
  return {
    ...rest,
    ...(kind === 'restyle' && styledAncestor && { styledAncestor }),
    texts: kind === 'retext' ? texts : texts.slice(0, 3),
    lookAlikes: kind === 'retext' ? lookAlikes : [],
    siblings: kind === 'move' ? siblings : [],
    rules: kind === 'restyle' ? rules : rules.filter(({ wins }) => wins.length > 0),
    variables: kind === 'restyle' ? variables : {},
  }
}

export function chainsOf(rendering: Rendering): Chain[] {
  const { texts, lookAlikes, siblings, rules, styledAncestor } = rendering
  const ancestors = [styledAncestor, ...rules.map(({ holder }) => holder)].flatMap((it) => it ?? [])
  return [rendering, ...texts, ...ancestors, ...lookAlikes, ...siblings]
}
