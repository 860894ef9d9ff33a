import { hash } from '../../model/hash.ts'
import type { Candidate, Traits } from '../../model/annotations/match-element.ts'
import { withoutSpace } from '../../model/text.ts'
import { textNodesOf, textOf } from '../page/text-and-html.ts'
import { ancestry } from '../page/dom-tree.ts'
import { sourceStackOf } from '../source/source-stack.ts'
import { recordKeysOf } from '../source/react-internals/record-keys.ts'
import { STABLE_NAME } from '../page/css-selector.ts'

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
/** Groups of tag names that a code change often swaps, such as `h2` for `h3`. Matching searches the whole group. */
const INTERCHANGEABLE = ['h1,h2,h3,h4,h5,h6', 'a,button', 'span,strong,b,em,i,small', 'ul,ol']

export type ScannedElement = Candidate & {
  element: Element
  tags: string[]
  file: string | undefined
}

/** Strips the counter from the id that the plugin gives identical JSX elements, since deleting one shifts it. */
export const withoutDuplicateIndex = (tag: string): string => tag.replace(/-\d+$/, '')

function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const cache = new Map<Key, Value>()
  return (key) => {
    if (!cache.has(key)) cache.set(key, compute(key))
    return cache.get(key) as Value
  }
}

/** The data saved to find an element again is hashed, so that it is small and contains none of the page's text. */
const digest = (text: string): string => hash(text).toString(36)

function toTraits(values: Record<string, string | undefined>): Traits {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value ? [[name, digest(value)]] : [])),
  )
}

function textPiecesOf(row: Element): string[] {
  const pieces: string[] = []
  for (const { data } of textNodesOf(row))
    // Only text with a word can identify a list row: a number, such as a price, too easily appears in other rows.
    if (/\p{L}{2}/u.test(data) && pieces.push(data.trim()) === ROW_PIECES) break
  return pieces
}

/** Computes and caches elements' traits (id, text and so on), to find targets again. Discard it if the DOM changes. */
export class PageScan {
  readonly #text = memoize((element: Element) => textOf(element, TEXT_LENGTH))

  /** Returns an element's nearest ancestors, each with its text minus the element's own text. */
  #surroundings(element: Element): { ancestor: Element; text: string }[] {
    const own = this.#text(element)
    const levels = ancestry(element).slice(1, CONTEXT_LEVELS + 1)
    return levels.map((ancestor) => ({
      ancestor,
      text: withoutSpace(this.#text(ancestor).replace(own, '')),
    }))
  }

  /** Returns an element's identifying traits, such as its id and text, except those that depend on similar elements. */
  readonly scanElement = memoize((element: Element): ScannedElement => {
    const { sourceStack, tags } = sourceStackOf(element)
    const [site, ...calls] = tags.map(withoutDuplicateIndex)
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

  /** Adds the traits that distinguish similar elements, as in a list: each one's row text and position in the group. */
  #placeAmong(group: ScannedElement[]): void {
    const pieces = group.map((): string[] => [])
    for (const [index, { element, traits }] of group.entries()) {
      const neighbours = [group[index - 1], group[index + 1]].flatMap((it) => it?.element ?? [])
      const own = this.#surroundings(element).filter(
        ({ ancestor, text }) => text && !neighbours.some((it) => ancestor.contains(it)),
      )
      Object.assign(traits, toTraits({ context: own.at(group.length > 1 ? -1 : 0)?.text }))
      if (group.length > 1) pieces[index] = textPiecesOf(own.at(-1)?.ancestor ?? element)
    }
    for (const [index, scanned] of group.entries()) {
      // Identify a list row by its longest text that adjacent rows lack, which survives a rewording of shared text.
      const own = pieces[index] ?? []
      const adjacent = [pieces[index - 1], pieces[index + 1]].flatMap((it) => it ?? [])
      const others = [this.#text(scanned.element), ...adjacent]
      const [mark] = own
        .filter((piece) => !others.includes(piece))
        .toSorted((a, b) => b.length - a.length)
      Object.assign(scanned.traits, toTraits({ mark }))
      scanned.marks = own.map(digest)
    }
    const identity = (scanned: ScannedElement | undefined): string =>
      `${scanned?.traits.text} ${scanned?.traits.context}`
    for (const [index, { traits }] of group.entries()) {
      const place = [group.length, index, identity(group[index - 1]), identity(group[index + 1])]
      traits.place = digest(place.join())
    }
  }

  readonly #pools = memoize((root: ParentNode) =>
    memoize((selector: string): ScannedElement[] => {
      const candidates = [...root.querySelectorAll(selector)].map(this.scanElement)
      const groups = memoize((_kind: string): ScannedElement[] => [])
      const kindOf = ({ traits }: ScannedElement): string =>
        [traits.tag, traits.site ?? traits.classes, traits.calls].join()
      for (const scanned of candidates) groups(kindOf(scanned)).push(scanned)
      for (const kind of new Set(candidates.map(kindOf))) this.#placeAmong(groups(kind))
      return candidates
    }),
  )

  /** Returns the elements with this tag name or a similar one (`h2` for `h3`), with the traits that identify each. */
  candidates(root: ParentNode, tagName: string): ScannedElement[] {
    const group = INTERCHANGEABLE.find((names) => names.split(',').includes(tagName))
    return this.#pools(root)(group ?? CSS.escape(tagName))
  }
}
