import * as z from 'zod'

const sides = (name: string): string[] =>
  ['top', 'right', 'bottom', 'left'].map((side) => `${name}-${side}`)

/** The CSS properties that Pinloop traces to their source and can edit, each with its longhands. */
export const STYLE_PROPERTIES = {
  color: ['color'],
  'background-color': ['background-color'],
  'font-size': ['font-size'],
  'font-weight': ['font-weight'],
  'text-align': ['text-align'],
  padding: sides('padding'),
  margin: sides('margin'),
  gap: ['row-gap', 'column-gap'],
  'border-radius': ['top-left', 'top-right', 'bottom-right', 'bottom-left'].map(
    (corner) => `border-${corner}-radius`,
  ),
  width: ['width'],
  height: ['height'],
} satisfies Record<string, string[]>

export type StyleProperty = keyof typeof STYLE_PROPERTIES

export const MAIN_PROPERTIES = Object.keys(STYLE_PROPERTIES) as StyleProperty[]
export const LONGHANDS = Object.values(STYLE_PROPERTIES).flat()

export const isInherited = (name: string): boolean => /^(color$|font-|text-align|--)/.test(name)
export const isColor = (name: string): boolean => name.endsWith('color')

/** Returns the key of `STYLE_PROPERTIES` that a property belongs to, such as `padding` for `padding-top`. */
export function mainPropertyOf(name: string): StyleProperty | undefined {
  return MAIN_PROPERTIES.find((it) => it === name || STYLE_PROPERTIES[it].includes(name))
}

/** Returns which of `LONGHANDS` a CSS property sets. Logical properties are resolved for horizontal text. */
export function longhandsOf(name: string, isRightToLeft = false): string[] {
  if (Object.hasOwn(STYLE_PROPERTIES, name)) return STYLE_PROPERTIES[name as StyleProperty]
  if (LONGHANDS.includes(name) || name.startsWith('--')) return [name]
  const [, box, axis, end] = /^(padding|margin)-(inline|block)(?:-(start|end))?$/.exec(name) ?? []
  if (box) {
    const inline = isRightToLeft ? ['right', 'left'] : ['left', 'right']
    const both = (axis === 'inline' ? inline : ['top', 'bottom']).map((side) => `${box}-${side}`)
    return end ? both.filter((_, index) => index === Number(end === 'end')) : both
  }
  return OTHER_NAMES.get(name) ?? []
}

const OTHER_NAMES = new Map([
  ['background', ['background-color']],
  ['font', ['font-size', 'font-weight']],
  ['inline-size', ['width']],
  ['block-size', ['height']],
  ['grid-gap', STYLE_PROPERTIES.gap],
  ['grid-row-gap', ['row-gap']],
  ['grid-column-gap', ['column-gap']],
])

/** Expands a CSS shorthand's one to four values into one value for each longhand. */
export function expandValues(values: string[], longhands: number): string[] {
  const [first = '', second = first, third = first, fourth = second] = values
  return [first, second, third, fourth].slice(0, longhands)
}

/** A design token: a named value from the project's Tailwind theme or CSS variables. */
export const styleTokenSchema = z.object({ name: z.string(), value: z.string() })

export type StyleToken = z.output<typeof styleTokenSchema>
export type StyleTokens = Partial<Record<StyleProperty, StyleToken[]>>

/** Lists the custom properties that a CSS value reads with `var()`. */
export const cssVariablesIn = (value: string): string[] =>
  [...value.matchAll(/var\(\s*(--[^\s,)]+)/g)].flatMap(([, name]) => name ?? [])
