/** Traces a DOM text node back to the source literals that it is made of. */
import type { RenderedText } from '../../model/rendering.ts'
import { oneLine, withoutSpace } from '../../model/text.ts'
import { catalogsOf, languageOf, localesOfPage } from '../code/catalogs.ts'
import { evaluateAll } from '../code/evaluate/evaluate.ts'
import {
  knownText,
  partsOf,
  stepsOf,
  type Literal,
  type Part,
  type Step,
} from '../code/evaluate/values.ts'
import { unsure } from '../code/unsure.ts'
import { agreeingKeysAlong } from './keys.ts'
import { shownText } from './shown-text.ts'
import { siteAt, type Subject } from './subject.ts'

/** One part of a text node's content. A segment with no `literal` is computed at run time. */
export type Segment = { text: string; literal?: Literal | undefined; steps: Step[] }

type Reading = { segments: Segment[]; agreeingKeys: number; isWhole: boolean }

/**
 * Matches string parts against a text, ignoring white space, and returns their end offsets. Unknown parts are
 * wildcards, matched greedily or lazily according to `isGreedy`.
 */
function endsOf(parts: Part[], text: string, isGreedy: boolean): number[] | undefined {
  const known = parts.map((it) => (it.text === null ? null : withoutSpace(it.text)))
  const failed = new Set<string>()
  function match(index: number, at: number): number[] | undefined {
    const own = known[index]
    if (own === undefined) return at === text.length ? [] : undefined
    if (failed.has(`${index} ${at}`)) return undefined
    const all = Array.from(
      { length: own === null ? text.length - at + 1 : 0 },
      (_, more) => at + more,
    )
    const ends = own === null ? all : text.startsWith(own, at) ? [at + own.length] : []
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
function segmentsOf(given: Part[], shown: string): Segment[] | undefined {
  const parts = given.filter((it, index) => it.text !== null || given[index - 1]?.text !== null)
  const text = withoutSpace(shown)
  const ends = endsOf(parts, text, false)
  if (!ends || String(ends) !== String(endsOf(parts, text, true))) return undefined
  return parts.map((part, index) => ({
    ...part,
    text: text.slice(ends[index - 1] ?? 0, ends[index]),
  }))
}

const literalsOf = ({ segments }: Reading): Literal[] =>
  segments.flatMap(({ literal, text }) => (literal && text ? literal : []))

function keepBest(readings: Reading[], scoreOf: (reading: Reading) => number): Reading[] {
  const best = Math.max(...readings.map(scoreOf))
  return readings.filter((it) => scoreOf(it) === best)
}

/** Prefers translations in the page's language. Any other is a fallback, and editing it would alter that language. */
function inPageLanguage({ code, rendering }: Subject, readings: Reading[]): Reading[] {
  const localeOf = (it: Reading): string | null | undefined =>
    literalsOf(it).find(({ translation }) => translation)?.translation?.locale
  if (!readings.some(localeOf) || catalogsOf(code).length === 0) return readings
  const locales = localesOfPage(code, rendering.pageTexts, rendering.language)
  const closenessOf = (reading: Reading): number => {
    const locale = localeOf(reading)
    if (!locale) return locale === null ? 1 : 3
    return locales.includes(locale)
      ? 3
      : locales.some((it) => languageOf(it) === languageOf(locale))
        ? 2
        : 0
  }
  const best = keepBest(readings, closenessOf)
  if (best.every((it) => closenessOf(it) === 0))
    unsure(`The catalog of the page's language, ${locales.join(' or ')}, does not have this text.`)
  return best
}

/** Splits a text node into traced segments, without white space. Throws unless exactly one evaluation matches it. */
export function traceText(subject: Subject, node: RenderedText): Segment[] {
  const { code, sitesOf } = subject
  siteAt(subject, node, 0)
  let [isAllLiteral, other] = [node.isOwn, undefined as Literal | undefined]
  let readings = evaluateAll(code, sitesOf(node), (ev): Reading | undefined => {
    const value = shownText(ev, node)
    const parts = partsOf(value)
    isAllLiteral &&=
      value.kind === 'text' ? knownText(value) !== undefined : !/unknown|library/.test(value.kind)
    other ??= parts.find((it) => it.literal)?.literal
    const segments = value.kind === 'text' && segmentsOf(parts, node.text)
    if (!segments || !segments.some(({ literal, text }) => literal && text)) return undefined
    const keys = agreeingKeysAlong(ev, node, stepsOf(value))
    return keys === null
      ? undefined
      : { segments, agreeingKeys: keys, isWhole: knownText(value) !== undefined }
  })
  const quoted = JSON.stringify(oneLine(node.text))
  if (readings.length === 0) {
    unsure(
      isAllLiteral && other
        ? `The text in ${other.file} is no longer ${quoted}: it has changed since the note was written.`
        : `The text ${quoted} is computed, or comes from outside the project's source, or has changed since the note was written.`,
    )
  }
  readings = keepBest(inPageLanguage(subject, readings), (it) => it.agreeingKeys)
  readings = keepBest(readings, (it) => Number(it.isWhole))
  const placesOf = (it: Reading): string =>
    literalsOf(it)
      .map(({ file, start }) => `${file}:${start}`)
      .join()
  const distinct = [...new Map(readings.toReversed().map((it) => [placesOf(it), it])).values()]
  if (distinct[0] && distinct.length === 1) return distinct[0].segments
  const places = distinct.flatMap(literalsOf).map((literal) => code.lineOf(literal))
  return unsure(
    `The text ${quoted} could come from ${[...new Set(places)].slice(0, 5).join(' or ')}.`,
  )
}
