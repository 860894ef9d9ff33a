import type { RenderedRule } from '../../model/annotations/rendering.ts'
import { longhandsOf, cssVariablesIn } from '../../model/styles/properties.ts'
import type { Declaration, StyleRule } from '../code/style-rules.ts'
import { throwChanged } from '../code/unsure-error.ts'
import { declarationOf, findStyleSource } from '../origins/style-origins.ts'
import type { TargetContext } from '../origins/target-context.ts'
import { normalizeValue, longhandValues } from './css-values.ts'

/** Whether a source declaration differs from what the browser recorded. False if unknown, as for a Sass variable. */
function differsFromPage(
  { rendering }: TargetContext,
  applied: RenderedRule,
  { syntax }: StyleRule,
  { property, value }: Declaration,
  longhand: string,
): boolean {
  const isQuoted = /^["']/.test(value)
  // Only literal values can be compared. A number in a CSS-in-JS object may be a multiple of the theme's unit.
  const isPlain =
    syntax === 'css'
      ? !/[$@]|\w\.\w+\(/.test(value)
      : isQuoted || (applied.kind === 'inline' && /^[\d.-]+$/.test(value))
  if (!isPlain || property === 'font') return false
  const recorded = applied.values[longhand]
  // A property that the browser's CSS rule lacked was added since, unless CSS-in-JS split one block into several rules.
  if (recorded === undefined) return applied.kind !== 'css-in-js'
  const text = isQuoted ? value.slice(1, -1) : value
  const variables = cssVariablesIn(text).join()
  if (variables && variables !== cssVariablesIn(recorded).join()) return true
  const index = longhandsOf(property).indexOf(longhand)
  const written = longhandValues(property, text, rendering)?.[index]
  const rendered = normalizeValue(longhand, recorded, rendering)
  return Boolean(written && rendered && written !== rendered)
}

/** Throws if the source of an element's style rules has changed for these properties since the note was written. */
export function requireUnchangedStyles(context: TargetContext, longhands: string[]): void {
  for (const applied of context.rendering.rules.filter(({ isInherited }) => !isInherited)) {
    const isWinner = applied.wins.some((it) => longhands.includes(it))
    const written =
      isWinner || applied.kind !== 'css-in-js' ? findStyleSource(context, applied) : undefined
    if (written?.kind !== 'rule') continue
    for (const longhand of longhands) {
      const declaration = declarationOf(written.rule, longhand)
      // A mixin after the declaration may override it, so the browser's value cannot be compared with it.
      if (!declaration || (written.rule.mixinEnd ?? 0) > declaration.end) continue
      if (differsFromPage(context, applied, written.rule, declaration, longhand))
        throwChanged(`${declaration.property} at ${context.code.formatLine(declaration)}`)
    }
  }
}
