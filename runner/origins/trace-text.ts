/** Traces a DOM text node back to the source literals that it is made of. */
import type { RenderedText } from '../../model/annotations/rendering.ts'
import { oneLine, withoutSpace } from '../../model/text.ts'
import { filterBest } from '../../model/scoring.ts'
import type { Literal } from '../code/literal.ts'
import { catalogsOf, languageOf, guessPageLocales } from '../code/translation-catalogs.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import {
  knownText,
  partsOf,
  stepsOf,
  type TextPart,
  type TraceStep,
} from '../code/evaluate/values.ts'
import { throwUnsure } from '../code/unsure-error.ts'
import { countTraceKeyMatches } from './react-keys.ts'
import { evaluateText } from './rendered-text.ts'
import { requireSite, type TargetContext } from './target-context.ts'

/** One part of a text node's content. A segment with no `literal` is computed at run time. */
export type TextSegment = { text: string; literal?: Literal | undefined; steps: TraceStep[] }

type TextMatch = { segments: TextSegment[]; keyMatches: number; isWhole: boolean }

/** Matches string parts against a text, ignoring white space, and returns their ends. Unknown parts are wildcards. */
function matchPartEnds(parts: TextPart[], text: string, isGreedy: boolean): number[] | undefined {
  const known = parts.map((it) => (it.text === null ? null : withoutSpace(it.text)))
  const failed = new Set<string>()
  function match(index: number, at: number): number[] | undefined {
    const own = known[index]
    if (own === undefined) return at === text.length ? [] : undefined
    if (failed.has(`${index} ${at}`)) return undefined
    const everyEnd = (): number[] => Array.from({ length: text.length - at + 1 }, (_, n) => at + n)
    const ends = own === null ? everyEnd() : text.startsWith(own, at) ? [at + own.length] : []
    for (const end of isGreedy ? ends.toReversed() : ends) {
      const rest = match(index + 1, end)
      if (rest) return [end, ...rest]
    }
    failed.add(`${index} ${at}`)
    return undefined
  }
  return match(0, 0)
}

/** Splits rendered text among the parts of an evaluated string. Undefined if no split fits, or several do. */
function segmentsOf(allParts: TextPart[], rendered: string): TextSegment[] | undefined {
  const parts = allParts.filter(
    (it, index) => it.text !== null || allParts[index - 1]?.text !== null,
  )
  const text = withoutSpace(rendered)
  const ends = matchPartEnds(parts, text, false)
  if (!ends || String(ends) !== String(matchPartEnds(parts, text, true))) return undefined
  return parts.map((part, index) => ({
    ...part,
    text: text.slice(ends[index - 1] ?? 0, ends[index]),
  }))
}

const literalsOf = ({ segments }: TextMatch): Literal[] =>
  segments.flatMap(({ literal, text }) => (literal && text ? literal : []))

/** Prefers translations in the page's language. Any other is a fallback, and editing it would alter that language. */
function preferPageLanguage(context: TargetContext, candidates: TextMatch[]): TextMatch[] {
  const { code, rendering } = context
  const localeOf = (it: TextMatch): string | null | undefined =>
    literalsOf(it).find(({ translation }) => translation)?.translation?.locale
  if (!candidates.some(localeOf) || catalogsOf(code).length === 0) return candidates
  const locales = guessPageLocales(code, rendering.pageTexts, rendering.language)
  const closenessOf = (candidate: TextMatch): number => {
    const locale = localeOf(candidate)
    if (!locale) return locale === null ? 1 : 3
    if (locales.includes(locale)) return 3
    return locales.some((it) => languageOf(it) === languageOf(locale)) ? 2 : 0
  }
  const best = filterBest(candidates, closenessOf)
  if (best.every((it) => closenessOf(it) === 0))
    throwUnsure(
      `The catalog of the page's language, ${locales.join(' or ')}, does not have this text.`,
    )
  return best
}

/** Splits a text node into traced segments, without white space. Throws unless exactly one evaluation matches it. */
export function traceText(context: TargetContext, node: RenderedText): TextSegment[] {
  const { code, sitesOf } = context
  requireSite(context, node, 0)
  let [isAllLiteral, other] = [node.isOwn, undefined as Literal | undefined]
  let candidates = evaluateAll(code, sitesOf(node), (ev): TextMatch | undefined => {
    const value = evaluateText(ev, node)
    const parts = partsOf(value)
    isAllLiteral &&=
      value.kind === 'text' ? knownText(value) !== undefined : !/unknown|library/.test(value.kind)
    other ??= parts.find((it) => it.literal)?.literal
    const segments = value.kind === 'text' && segmentsOf(parts, node.text)
    if (!segments || !segments.some(({ literal, text }) => literal && text)) return undefined
    const keyMatches = countTraceKeyMatches(ev, node, stepsOf(value))
    if (keyMatches === null) return undefined
    return { segments, keyMatches, isWhole: knownText(value) !== undefined }
  })
  const quoted = JSON.stringify(oneLine(node.text))
  if (candidates.length === 0) {
    throwUnsure(
      isAllLiteral && other
        ? `The text in ${other.file} is no longer ${quoted}: it has changed since the note was written.`
        : `The text ${quoted} is computed, or comes from outside the project's source, or has changed since the note was written.`,
    )
  }
  candidates = filterBest(preferPageLanguage(context, candidates), (it) => it.keyMatches)
  candidates = filterBest(candidates, (it) => it.isWhole)
  const placesOf = (it: TextMatch): string =>
    literalsOf(it)
      .map(({ file, start }) => `${file}:${start}`)
      .join()
  const distinct = [...new Map(candidates.toReversed().map((it) => [placesOf(it), it])).values()]
  if (distinct[0] && distinct.length === 1) return distinct[0].segments
  const places = distinct.flatMap(literalsOf).map((literal) => code.formatLine(literal))
  return throwUnsure(
    `The text ${quoted} could come from ${[...new Set(places)].slice(0, 5).join(' or ')}.`,
  )
}
