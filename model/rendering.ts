/** What the browser knows of how an element was rendered. Origins and the built-in editor start from it. */
import * as z from 'zod'
import { boxSchema, type Gesture } from './gesture.ts'
import { sourceSchema } from './source.ts'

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

const word = z.string().max(RENDERING_LIMITS.wordCharacters)
const count = z.int().nonnegative()

export const propsSchema = z.record(word, z.union([word, z.number(), z.boolean()]))

/** One piece of the project's JSX on the way up from a DOM node. */
const frameSchema = z.object({
  source: sourceSchema,
  /** Hashes of the React keys of this JSX and of the JSX around it in its component, nearest first. */
  keys: z.array(z.number()).max(RENDERING_LIMITS.frames),
  /** Hashes of the keys that a library gave to what it drew inside this JSX, such as a table's row. */
  libraryKeys: z.array(z.number()).max(RENDERING_LIMITS.frames),
  /** How often the page has this JSX. */
  instances: count,
  /** Whether the node is all that this JSX renders. */
  isRoot: z.boolean(),
  /** How many components around this JSX, written beside it, render nothing but the node. */
  wrappers: count,
  /** Which of `className` and `style` this JSX was given. */
  given: z.array(z.enum(['className', 'style'])).max(2),
  /** Whether the classes that this JSX was given are on the node. */
  reachesNode: z.boolean(),
})

const chainSchema = z.object({
  /** False where a library drew the node, inside the first frame's component. */
  isOwn: z.boolean(),
  /** The JSX that made the node, then each owner's call site. */
  frames: z.array(frameSchema).max(RENDERING_LIMITS.frames),
})

const textSchema = chainSchema.extend({
  /** The content of one text node. */
  text: z.string().max(RENDERING_LIMITS.textCharacters),
})

/** A CSS rule that applies to the element, or to an ancestor from which the element inherits. */
const ruleSchema = z.object({
  kind: z.enum(['inline', 'stylesheet', 'css-in-js']),
  /** With nesting resolved. Empty for an inline style. */
  selector: word,
  /** The paths that its stylesheet may have in the project. */
  files: z.array(word).max(2),
  /** Its values for the longhands of `STYLE_PROPERTIES`, and for the variables that those use. */
  values: z.record(word, word),
  /** The properties for which it wins the cascade. */
  wins: z.array(word).max(RENDERING_LIMITS.variables),
  /** How many ids, and how many classes and attributes, the selector that matched has. */
  specificity: z.tuple([count, count]),
  isImportant: z.boolean(),
  /** It is inside `@media`, `@supports` or `@container`. */
  isConditional: z.boolean(),
  isLayered: z.boolean(),
  isInherited: z.boolean(),
  /** Among its sheet's rules that have this selector and set one of the properties that it wins. */
  ordinal: z.tuple([count, count]),
  /** How many elements of the page it matches. */
  matches: count,
  /** The ancestor whose class or style brings the rule. Absent where that is the element itself. */
  holder: chainSchema.optional(),
})

export const renderingSchema = chainSchema
  .extend({
    /** The plain props of each frame, for the first few. */
    props: z.array(propsSchema).max(RENDERING_LIMITS.frames),
    /** In CSS pixels, from the top left corner of the page. */
    box: boxSchema.optional(),
    classes: z.array(word).max(RENDERING_LIMITS.variables),
    texts: z.array(textSchema).max(RENDERING_LIMITS.texts),
    /** Texts elsewhere on the page that may come from the same literal. */
    lookAlikes: z.array(textSchema.extend({ selector: word })).max(RENDERING_LIMITS.lookAlikes),
    /** The parent's child elements. */
    siblings: z.array(chainSchema).max(RENDERING_LIMITS.siblings),
    /** For an element that a library draws: the nearest styled component around it. */
    styledAncestor: chainSchema
      .extend({
        /** Finds that ancestor on the page. */
        selector: word,
        /** Finds the element inside it. */
        inner: word,
        /** How many of its descendants `inner` matches. */
        matches: count,
      })
      .optional(),
    /** The strongest first. */
    rules: z.array(ruleSchema).max(RENDERING_LIMITS.rules),
    /** The project's CSS variables, as computed on the element. */
    variables: z.record(word, word),
    rootFontSize: z.number().positive(),
    language: word,
    /** Hashes of texts on the page. They tell its language where `<html lang>` is out of date. */
    pageTexts: z.array(z.number()).max(RENDERING_LIMITS.pageTexts),
  })
  .meta({ id: 'Rendering' })

export type Props = z.output<typeof propsSchema>
export type Frame = z.output<typeof frameSchema>
export type Chain = z.output<typeof chainSchema>
export type RenderedText = z.output<typeof textSchema>
export type RenderedRule = z.output<typeof ruleSchema>
export type Rendering = z.output<typeof renderingSchema>

/** Leaves out what only another kind of gesture needs, which is most of the data. */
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
  const holders = [styledAncestor, ...rules.map(({ holder }) => holder)].flatMap((it) => it ?? [])
  return [rendering, ...texts, ...holders, ...lookAlikes, ...siblings]
}
