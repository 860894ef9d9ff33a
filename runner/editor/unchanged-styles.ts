import type { RenderedRule } from '../../model/rendering.ts'
import { longhandsOf } from '../../model/styles/properties.ts'
import type { Declaration, StyleRule } from '../code/style-rules.ts'
import { unsure } from '../code/unsure.ts'
import { declarationOf, findWritten } from '../origins/styles.ts'
import type { Subject } from '../origins/subject.ts'
import { canonical, longhandValues } from './css-values.ts'

const variablesIn = (value: string): string => String(value.match(/(?<=var\(\s*)--[\w-]+/g) ?? '')

/** False also where the source does not tell, as for a Sass variable or a theme's value. */
function differs(
  { rendering }: Subject,
  applied: RenderedRule,
  { syntax }: StyleRule,
  { property, value }: Declaration,
  longhand: string,
): boolean {
  const isQuoted = /^["']/.test(value)
  // A number in a style object may be a multiple of the theme's unit.
  const isPlain =
    syntax === 'css'
      ? !/[$@]|\w\.\w+\(/.test(value)
      : isQuoted || (applied.kind === 'inline' && /^[\d.-]+$/.test(value))
  if (!isPlain || property === 'font') return false
  const seen = applied.values[longhand]
  // CSS-in-JS may spread one block over several rules, so only a stylesheet's rule tells what it lacked.
  if (seen === undefined) return applied.kind !== 'css-in-js'
  const text = isQuoted ? value.slice(1, -1) : value
  if (variablesIn(text) && variablesIn(text) !== variablesIn(seen)) return true
  const written = longhandValues(property, text, rendering)?.[
    longhandsOf(property).indexOf(longhand)
  ]
  const shown = canonical(longhand, seen, rendering)
  return Boolean(written && shown && written !== shown)
}

/** Throws where one of the element's rules now says something else of these properties than the page showed. */
export function requireUnchangedStyles(subject: Subject, longhands: string[]): void {
  for (const applied of subject.rendering.rules.filter(({ isInherited }) => !isInherited)) {
    const isWinner = applied.wins.some((it) => longhands.includes(it))
    const written =
      isWinner || applied.kind !== 'css-in-js' ? findWritten(subject, applied) : undefined
    if (written?.kind !== 'rule') continue
    for (const longhand of longhands) {
      const declaration = declarationOf(written.rule, longhand)
      // A later mixin may have given the value.
      if (!declaration || (written.rule.mixinEnd ?? 0) > declaration.end) continue
      if (differs(subject, applied, written.rule, declaration, longhand))
        unsure(
          `${declaration.property} at ${subject.code.lineOf(declaration)} has changed since the note was written.`,
        )
    }
  }
}
