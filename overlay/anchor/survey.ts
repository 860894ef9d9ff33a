import { hash } from '../../model/hash.ts'
import type { Candidate, Traits } from '../../model/match.ts'
import { textNodesOf, textOf } from '../capture/markup.ts'
import { ancestry } from '../page/tree.ts'
import { provenanceOf } from '../source/frames.ts'
import { recordKeysOf } from '../source/react-internals/records.ts'
import { STABLE_NAME } from './selector.ts'

const CONTEXT_LEVELS = 8
const ROW_PIECES = 12
const TEXT_LENGTH = 400
const LABELS = [
  'aria-label',
  'name',
  'alt',
  'title',
  'placeholder',
  'href',
  'src',
  'type',
  'd',
  'data-testid',
]
/** A fix often swaps one of these for another. */
const INTERCHANGEABLE = ['h1,h2,h3,h4,h5,h6', 'a,button', 'span,strong,b,em,i,small', 'ul,ol']

export type Seen = Candidate & { element: Element; tags: string[]; file: string | undefined }

/** Identical twins' tags differ only by a count, which shifts when one of them goes. */
export const withoutTwinCount = (tag: string): string => tag.replace(/-\d+$/, '')

function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>()
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key) as Value
  }
}

/** Only hashes are kept, so that an anchor is small and repeats none of the page's text. */
const digest = (text: string): string => hash(text).toString(36)

function toTraits(values: Record<string, string | undefined>): Traits {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value ? [[name, digest(value)]] : [])),
  )
}

function piecesOf(row: Element): string[] {
  const pieces: string[] = []
  for (const { data } of textNodesOf(row))
    // A bare number, such as a price, recurs in other records too easily.
    if (/\p{L}{2}/u.test(data) && pieces.push(data.trim()) === ROW_PIECES) break
  return pieces
}

/** One look at a page. It remembers what it reads, so it is good only until the page changes. */
export class Survey {
  readonly #text = memoize((element: Element) => textOf(element, TEXT_LENGTH))

  /** The text around an element at each level, without its own. */
  #surroundings(element: Element): { around: Element; text: string }[] {
    const own = this.#text(element)
    const levels = ancestry(element).slice(1, CONTEXT_LEVELS + 1)
    return levels.map((around) => ({
      around,
      text: this.#text(around).replace(own, '').replace(/\s/g, ''),
    }))
  }

  /** The traits that an element has by itself. */
  readonly see = memoize((element: Element): Seen => {
    const { sourceStack, tags } = provenanceOf(element)
    const [site, ...calls] = tags.map(withoutTwinCount)
    const traits = toTraits({
      id: STABLE_NAME.test(element.id) || /^[a-z-]+\d+$/i.test(element.id) ? element.id : '',
      key: recordKeysOf(element).join(),
      text: this.#text(element),
      label: LABELS.flatMap((name) => element.getAttribute(name) ?? []).join(),
      site,
      calls: calls.join(),
      owners: sourceStack.map(({ filePath, componentName }) => filePath + componentName).join(),
      classes: element.getAttribute('class') ?? '',
      tag: element.localName,
      line: sourceStack
        .slice(0, 3)
        .map(({ lineNumber, columnNumber }) => `${lineNumber}:${columnNumber}`)
        .join(),
    })
    const contexts = this.#surroundings(element).map(({ text }) => digest(text))
    return { element, tags, file: sourceStack[0]?.filePath, traits, contexts }
  })

  /** Adds the traits that depend on an element's look-alikes: its row's text, and its place among them. */
  #placeAmong(group: Seen[]): void {
    const pieces = group.map((): string[] => [])
    for (const [index, { element, traits }] of group.entries()) {
      const neighbours = [group[index - 1], group[index + 1]].flatMap((it) => it?.element ?? [])
      const own = this.#surroundings(element).filter(
        ({ around, text }) => text && !neighbours.some((it) => around.contains(it)),
      )
      Object.assign(traits, toTraits({ context: own.at(group.length > 1 ? -1 : 0)?.text }))
      if (group.length > 1) pieces[index] = piecesOf(own.at(-1)?.around ?? element)
    }
    for (const [index, seen] of group.entries()) {
      // What tells this row from the next, and lasts when the rest of all rows is reworded.
      const own = pieces[index] ?? []
      const others = [
        this.#text(seen.element),
        ...(pieces[index - 1] ?? []),
        ...(pieces[index + 1] ?? []),
      ]
      const [mark] = own
        .filter((piece) => !others.includes(piece))
        .toSorted((a, b) => b.length - a.length)
      Object.assign(seen.traits, toTraits({ mark }))
      seen.marks = own.map(digest)
    }
    const identity = (seen: Seen | undefined): string =>
      `${seen?.traits.text} ${seen?.traits.context}`
    for (const [index, { traits }] of group.entries()) {
      traits.place = digest(
        [group.length, index, identity(group[index - 1]), identity(group[index + 1])].join(),
      )
    }
  }

  readonly #pools = memoize((root: ParentNode) =>
    memoize((selector: string): Seen[] => {
      const pool = [...root.querySelectorAll(selector)].map(this.see)
      const groups = memoize((_kind: string): Seen[] => [])
      const kindOf = ({ traits }: Seen): string =>
        [traits.tag, traits.site ?? traits.classes, traits.calls].join()
      for (const seen of pool) groups(kindOf(seen)).push(seen)
      for (const kind of new Set(pool.map(kindOf))) this.#placeAmong(groups(kind))
      return pool
    }),
  )

  /** The elements that one with this tag name could be, or be mistaken for, with all their traits. */
  pool(root: ParentNode, tagName: string): Seen[] {
    return this.#pools(root)(
      INTERCHANGEABLE.find((names) => names.split(',').includes(tagName)) ?? CSS.escape(tagName),
    )
  }
}
