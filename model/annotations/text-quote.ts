import search from 'approx-string-match'
import type { TextQuote } from './annotation.ts'
import { highestScoring } from '../scoring.ts'

const CONTEXT_LENGTH = 40
const MAX_QUOTE_LENGTH = 5000
/** If more than this share of a quote has changed, the text no longer counts as a match. */
const MAX_CHANGED_SHARE = 0.4
const WEIGHTS = { quote: 0.5, context: 0.25 }
/** A short or changed quote could match in the wrong place, so the text right beside it must match too. */
const SHORT_QUOTE = { length: 20, context: 12, leastAgreement: 0.7 }

type TextRange = { start: number; end: number }

export function quoteAt(text: string, { start, end }: TextRange): TextQuote {
  const last = Math.min(end, start + MAX_QUOTE_LENGTH)
  return {
    exact: text.slice(start, last),
    prefix: text.slice(Math.max(0, start - CONTEXT_LENGTH), start),
    suffix: text.slice(last, last + CONTEXT_LENGTH),
  }
}

function contextSimilarity(found: string, wanted: string): number {
  if (!wanted) return 1
  const [match] = found ? search(found, wanted, wanted.length) : []
  return match ? 1 - match.errors / wanted.length : 0
}

/** Finds a quote in a text that may have been edited since. Returns null if the quote is gone. */
export function findQuote(text: string, { exact, prefix, suffix }: TextQuote): TextRange | null {
  const candidates = search(text, exact, Math.floor(exact.length * MAX_CHANGED_SHARE)).map(
    ({ start, end, errors }) => ({
      start,
      end,
      quote: 1 - errors / exact.length,
      before: contextSimilarity(text.slice(Math.max(0, start - prefix.length), start), prefix),
      after: contextSimilarity(text.slice(end, end + suffix.length), suffix),
    }),
  )
  const { length, context, leastAgreement } = SHORT_QUOTE
  const isSure = ({ start, end, quote }: (typeof candidates)[number]): boolean =>
    (exact.length >= length && quote === 1) ||
    contextSimilarity(text.slice(Math.max(0, start - context), start), prefix.slice(-context)) >=
      leastAgreement ||
    contextSimilarity(text.slice(end, end + context), suffix.slice(0, context)) >= leastAgreement
  const found = highestScoring(
    candidates.filter(isSure),
    (it) => it.quote * WEIGHTS.quote + (it.before + it.after) * WEIGHTS.context,
  )
  return found ? { start: found.start, end: found.end } : null
}
