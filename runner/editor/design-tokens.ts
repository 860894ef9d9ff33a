import {
  MAIN_PROPERTIES,
  isColor,
  longhandsOf,
  type StyleProperty,
  type StyleToken,
  type StyleTokens,
} from '../../model/styles/properties.ts'
import { normalizeValue, type PageValues } from './css-values.ts'
import type { TailwindTheme } from './tailwind-theme.ts'
import { withThemeVariables } from './tailwind-classes-for-style.ts'

/** Name patterns that assign CSS variables to properties, since a length alone does not show what it is meant for. */
const VARIABLE_NAMES: Partial<Record<StyleProperty, RegExp>> = {
  'font-size': /font-?size|text|^--fs/i,
  'font-weight': /weight/i,
  padding: /spac|pad|gutter/i,
  margin: /spac|margin|gutter/i,
  gap: /spac|gap|gutter/i,
  'border-radius': /radi|round/i,
  width: /width/i,
  height: /(?<!line-?)height/i,
}

/** Returns the project's design tokens for each style property, from its Tailwind theme and its CSS variables. */
export function designTokensOf(theme: TailwindTheme | null, page: PageValues): StyleTokens {
  const values = withThemeVariables(theme, page)
  const tokensFor = (property: StyleProperty): StyleToken[] => {
    const [longhand = ''] = longhandsOf(property)
    const scale = theme && property !== 'text-align' ? [...theme.scales[property]] : []
    const isOnScale = (name: string): boolean =>
      Object.hasOwn(theme?.variables ?? {}, name) ||
      scale.some(([, value]) => value.includes(`var(${name})`))
    const variables = Object.entries(page.variables).filter(
      ([name]) => !isOnScale(name) && (isColor(property) || VARIABLE_NAMES[property]?.test(name)),
    )
    const tokens = [...scale, ...variables].flatMap(([name, written]) => {
      const value = normalizeValue(longhand, written, values)
      return value ? { name: name || 'default', value } : []
    })
    const sizeOf = ({ value }: StyleToken): number =>
      /^[\d.]+(px)?$/.test(value) ? parseFloat(value) : 1e9
    return isColor(property) ? tokens : tokens.toSorted((a, b) => sizeOf(a) - sizeOf(b))
  }
  return Object.fromEntries(MAIN_PROPERTIES.map((property) => [property, tokensFor(property)]))
}
