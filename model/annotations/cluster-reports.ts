import type { Annotation } from './annotation.ts'
import { hash } from '../hash.ts'
import { pageKey } from '../page-key.ts'
import { highestScoring } from '../scoring.ts'

/** A group of notes from visitors or teammates that appear to be about the same problem. */
export type Cluster = { id: string; reports: number; people: number }

/** The share of words that two notes need in common to count as one problem: on one element, or just on one page. */
const MINIMUM_SIMILARITY = { place: 0.25, page: 0.7 }
const STEM_LENGTH = 5
const READ_CHARACTERS = 1000
const STOP_WORDS = new Set(
  'a an the this that it its is are was be to of in on at for and or i my me we you when with please should do does le la les un une de du des et est ce je'.split(
    ' ',
  ),
)

/** Hashes of the source position, element and page that a note is about. An empty string matches nothing. */
export type ReportLocation = { source: string; anchor: string; page: string }

const shortHash = (text: string): string => hash(text).toString(36)

/** Hashes where a note was left, including where its component is used: all uses share the element's own position. */
export function reportLocationOf(report: Pick<Annotation, 'targets' | 'page'>): ReportLocation {
  const [target] = report.targets
  const path = report.page ? pageKey(report.page.path) : ''
  const frames = target?.sourceStack.length
    ? target.sourceStack.slice(0, 2)
    : [target?.source ?? []].flat()
  const source = frames.map((it) => `${it.filePath}:${it.lineNumber}:${it.columnNumber}`).join()
  return {
    source: source && shortHash(source),
    anchor: target ? shortHash(`${path} ${target.element.selector}`) : '',
    page: shortHash(path),
  }
}

/** Returns the first few letters of each word of a text. Languages written without spaces give character pairs. */
export function stemsOf(text: string): Set<string> {
  const plain = text
    .slice(0, READ_CHARACTERS)
    .normalize('NFKD')
    .replace(/\p{Mn}|['’]/gu, '')
    .toLowerCase()
  const words = (plain.match(/[\p{L}\p{M}\d]+/gu) ?? []).filter((word) => !STOP_WORDS.has(word))
  return new Set(
    words.flatMap((word) =>
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u.test(word)
        ? Array.from({ length: Math.max(1, word.length - 1) }, (_, at) => word.slice(at, at + 2))
        : word.replace(/(?<=...)s$/, '').slice(0, STEM_LENGTH),
    ),
  )
}

export type Report = ReportLocation & { stems: Set<string> }

function similarity(a: Set<string>, b: Set<string>): number {
  let shared = 0
  for (const stem of a) if (b.has(stem)) shared += 1
  return shared && (2 * shared) / (a.size + b.size)
}

/** Returns the earlier note that is most likely about the same problem as a new note, if any is similar enough. */
export function findSimilarReport<Earlier extends Report>(
  report: Report,
  earlier: Earlier[],
): Earlier | undefined {
  return highestScoring(earlier, (found) => {
    const shares = (key: keyof ReportLocation): boolean =>
      report[key] !== '' && report[key] === found[key]
    const scope = shares('source') || shares('anchor') ? 'place' : shares('page') && 'page'
    return scope ? similarity(report.stems, found.stems) - MINIMUM_SIMILARITY[scope] : -1
  })
}
