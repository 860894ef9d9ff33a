/** Normalizes, validates and formats the CSS values that the built-in editor writes. */
import { calc } from '@csstools/css-calc'
import { converter, formatHex, formatHex8, parse as parseColor } from 'culori'
import { list } from 'postcss'
import type { Rendering } from '../../model/annotations/rendering.ts'
import { expandValues, isColor, longhandsOf } from '../../model/styles/properties.ts'
import { throwUnsure } from '../code/unsure-error.ts'

export type PageValues = Pick<Rendering, 'variables' | 'rootFontSize'>

const MAX_NESTING = 8
const WEIGHTS: Record<string, string> = { normal: '400', bold: '700' }
const LENGTH = /^(-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?([a-z]+|%)?|auto|normal|(min|max|fit)-content)$/

const toRgb = converter('rgb')
const round = (value: number): number => Math.round(value * 1000) / 1000

/** Replaces each `var(--x)` with its value on the page or its fallback. A variable with neither is left as it is. */
function resolveVariables(value: string, variables: PageValues['variables'], depth = 0): string {
  const resolved = value.replace(
    /var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)/g,
    (all, name: string, fallback?: string) =>
      Object.hasOwn(variables, name) ? (variables[name] ?? all) : (fallback ?? all),
  )
  if (resolved === value || depth === MAX_NESTING) return resolved
  return resolveVariables(resolved, variables, depth + 1)
}

/** Normalizes a CSS value for comparison, such as to a hex colour or a `px` length. Undefined if it cannot. */
export function normalizeValue(
  longhand: string,
  value: string,
  { variables, rootFontSize }: PageValues,
): string | undefined {
  const plain = resolveVariables(value, variables).trim().toLowerCase()
  if (isColor(longhand)) {
    const color = toRgb(parseColor(plain))
    return color && ((color.alpha ?? 1) < 1 ? formatHex8(color) : formatHex(color))
  }
  if (longhand === 'font-weight') return /^\d{1,4}$/.test(plain) ? plain : WEIGHTS[plain]
  if (longhand === 'text-align')
    return /^(left|right|center|justify|start|end)$/.test(plain) ? plain : undefined
  const length = calc(
    plain.replace(/(-?[\d.]+)rem\b/g, (_, size) => `${Number(size) * rootFontSize}px`),
  )
  if (!LENGTH.test(length)) return undefined
  return /^-?[\d.]+(px)?$/.test(length) ? `${round(parseFloat(length))}px` : length
}

/** Expands a CSS value into one normalized value per longhand. Returns undefined if any cannot be normalized. */
export function longhandValues(
  property: string,
  value: string,
  page: PageValues,
): string[] | undefined {
  const longhands = longhandsOf(property)
  const parts =
    longhands.length === 1 ? [value] : list.space(resolveVariables(value, page.variables))
  if (parts.length > longhands.length) return undefined
  const values = expandValues(parts, longhands.length).map((it, index) =>
    normalizeValue(longhands[index] ?? '', it, page),
  )
  return values.every((it) => it !== undefined) ? values : undefined
}

/** Expands a CSS value into longhand values, or throws. Only plain values pass, so none can inject code into a file. */
export function requireValues(property: string, value: string, page: PageValues): string[] {
  const values = longhandValues(property, value, page)
  const isInvalid = (it: string): boolean =>
    (it.startsWith('-') && !property.startsWith('margin')) ||
    (/^[a-z]/.test(it) && /^(padding|font-size|border)/.test(property))
  const lacksUnit = property !== 'font-weight' && /^(?!0$)-?[\d.]+$/.test(value)
  if (values && !values.some(isInvalid) && !lacksUnit) return values
  return throwUnsure(`${JSON.stringify(value)} is not a plain value for ${property}.`)
}

/** Shortens longhand values to the shortest equivalent shorthand: `1px 2px 1px 2px` becomes `1px 2px`. */
function shortestShorthand(values: string[]): string[] {
  const shorter = [1, 2, 3].map((count) => values.slice(0, count))
  return shorter.find((it) => String(expandValues(it, values.length)) === String(values)) ?? values
}

/** Formats longhand values as a CSS shorthand value, in `rem` if the value being replaced used `rem`. */
export function formatValues(values: string[], replaced: string, page: PageValues): string {
  const format = (value: string): string => {
    if (value === '0px') return '0'
    if (!value.endsWith('px') || !/\drem\b/.test(replaced)) return value
    return `${Math.round((parseFloat(value) / page.rootFontSize) * 1e5) / 1e5}rem`
  }
  return shortestShorthand(values).map(format).join(' ')
}
