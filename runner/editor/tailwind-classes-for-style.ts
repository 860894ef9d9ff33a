/** Converts a CSS property and value into Tailwind class names. */
import { isColor, longhandsOf, mainPropertyOf } from '../../model/styles/properties.ts'
import { UTILITY_PREFIXES } from '../../model/styles/tailwind-classes.ts'
import { normalizeValue, type PageValues } from './css-values.ts'
import type { TailwindTheme } from './tailwind-theme.ts'

export type RequestedStyle = { property: string; values: string[]; token?: string | undefined }
type Utility = { prefix: string; longhand: string; value: string }

const SHORTHAND_PREFIXES: Record<string, string> = {
  padding: 'p',
  margin: 'm',
  gap: 'gap',
  'border-radius': 'rounded',
}

export const withThemeVariables = (theme: TailwindTheme | null, page: PageValues): PageValues => ({
  rootFontSize: page.rootFontSize,
  variables: { ...theme?.variables, ...page.variables },
})

/** Returns the fewest Tailwind prefixes (such as `p`, `px` or `pt`) that set these values, each with its value. */
function prefixesOf({ property, values }: RequestedStyle): Utility[] {
  const each = longhandsOf(property).map((longhand, index) => ({
    prefix: UTILITY_PREFIXES[longhand] ?? '',
    longhand,
    value: values[index] ?? '',
  }))
  const [whole, [top, right, bottom, left]] = [SHORTHAND_PREFIXES[property], each]
  if (!whole || !top) return each
  if (values.every((it) => it === top.value)) return [{ ...top, prefix: whole }]
  if (whole.length > 1 || !right || !bottom || !left) return each
  return [
    ...(left.value === right.value ? [{ ...left, prefix: `${whole}x` }] : [right, left]),
    ...(top.value === bottom.value ? [{ ...top, prefix: `${whole}y` }] : [top, bottom]),
  ]
}

/** Returns the class suffix for a value on the Tailwind theme's scale, preferring the token that the user chose. */
function nameOnScale(
  theme: TailwindTheme,
  longhand: string,
  value: string,
  token: string | undefined,
  page: PageValues,
): string | undefined {
  const main = mainPropertyOf(longhand)
  if (!main || main === 'text-align') return value
  const names = [...theme.scales[main]].flatMap(([name, it]) =>
    normalizeValue(longhand, it, page) === value ? [name] : [],
  )
  // A semantic colour such as `primary` varies with the colour scheme, so prefer a fixed one unless it was chosen.
  const isPlain = (name: string): boolean =>
    isColor(longhand) && !theme.scales[main].get(name)?.includes('var(')
  const named = names.find((it) => it === token) ?? names.find(isPlain) ?? names[0]
  const unit = normalizeValue(longhand, theme.variables['--spacing'] ?? '', page)
  if (named !== undefined || !unit || !value.endsWith('px') || /^(font|border)/.test(main))
    return named
  // Tailwind 4 accepts any multiple of its spacing unit, but only whole and half steps are conventional.
  const steps = parseFloat(value) / parseFloat(unit)
  return Number.isInteger(steps * 2) ? String(steps) : undefined
}

/** Returns the Tailwind classes for a style: from the theme's scale if possible, else arbitrary, as in `p-[13px]`. */
export function tailwindClassesFor(
  theme: TailwindTheme,
  wanted: RequestedStyle,
  page: PageValues,
): string[] {
  const values = withThemeVariables(theme, page)
  return prefixesOf(wanted).map(({ prefix, longhand, value }) => {
    const isNegative = value.startsWith('-')
    const magnitude = isNegative ? value.slice(1) : value
    const name = nameOnScale(theme, longhand, magnitude, wanted.token, values)
    if (name !== undefined)
      return (isNegative ? '-' : '') + [prefix, name].filter(Boolean).join('-')
    const isVariable = wanted.token?.startsWith('--') && isColor(longhand)
    return `${prefix}-[${isVariable ? `color:var(${wanted.token})` : value}]`
  })
}
