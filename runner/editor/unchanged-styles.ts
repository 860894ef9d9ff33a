import type { RenderedRule } from '../../model/rendering.ts'
import { longhandsOf } from '../../model/styles/properties.ts'
import type { Declaration, StyleRule } from '../code/style-rules.ts'
import { unsure } from '../code/unsure.ts'
import { declarationOf, findWritten } from '../origins/styles.ts'
import type { Subject } from '../origins/subject.ts'
import { canonical, longhandValues } from './css-values.ts'

const variablesIn = (value: string): string => String(value.match(/(?<=var\(\s*)--[\w-]+/g) ?? '')

/** Whether a source declaration differs from what the browser recorded. False if unknown, as for a Sass variable. */
function differs(
  { rendering }: Subject,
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
  const seen = applied.values[longhand]
  // The browser's rule lacked this property, so it is new, unless CSS-in-JS split the block into several rules.
  if (seen === undefined) return applied.kind !== 'css-in-js'
  const text = isQuoted ? value.slice(1, -1) : value
  if (variablesIn(text) && variablesIn(text) !== variablesIn(seen)) return true
  const written = longhandValues(property, text, rendering)?.[
    longhandsOf(property).indexOf(longhand)
  ]
  const shown = canonical(longhand, seen, rendering)
  return Boolean(written && shown && written !== shown)
}

/** Throws if the source of an element's style rules has changed for these properties since the note was written. */
export function requireUnchangedStyles(subject: Subject, longhands: string[]): void {
  for (const applied of subject.rendering.rules.filter(({ isInherited }) => !isInherited)) {
    const isWinner = applied.wins.some((it) => longhands.includes(it))
    const written =
      isWinner || applied.kind !== 'css-in-js' ? findWritten(subject, applied) : undefined
    if (written?.kind !== 'rule') continue
    for (const longhand of longhands) {
      const declaration = declarationOf(written.rule, longhand)
      // A mixin after the declaration may override it, so the browser's value cannot be compared with it.
      if (!declaration || (written.rule.mixinEnd ?? 0) > declaration.end) continue
      if (differs(subject, applied, written.rule, declaration, longhand))
        unsure(
          `${declaration.property} at ${subject.code.lineOf(declaration)} has changed since the note was written.`,
        )
    }
  }
}
