/** The text and style changes that the built-in editor's benchmark requests, and the expected effect of each. */
import type { ChangeGesture } from '../model/annotations/gesture.ts'
import { isInherited, longhandsOf } from '../model/styles/properties.ts'
import type { Target } from '../model/annotations/target.ts'
import { isInside, type ElementState } from './editor-page.ts'

export type EditorCase = {
  index: number
  gestureFor: (target: Target) => ChangeGesture
  /**
   * Describes what is wrong with the edited page, if anything. With `all`, other elements may change in the same way.
   */
  judge: (before: ElementState[], after: ElementState[], all: boolean) => string | undefined
}

/** Returns the text to insert. Every fourth one has characters that need escaping in strings, templates or JSX. */
const additionFor = (text: string, count: number): string =>
  /^[\d.]+$/.test(text) ? '7' : count % 4 === 3 ? ' z<q> {"z\'} ${q} &z;' : ' zq'

const STYLES = [
  ['color', 'rgb(190, 18, 60)'],
  ['padding', '12px'],
  ['font-size', '22px'],
  ['background-color', 'rgb(254, 243, 199)'],
  ['font-weight', '300'],
  ['margin', '8px'],
  ['text-align', 'right'],
  ['border-radius', '3px'],
  ['width', '96px'],
  ['gap', '20px'],
  ['height', '52px'],
]

function firstDifference(
  before: ElementState[],
  after: ElementState[],
  differs: (was: ElementState, is: ElementState, index: number) => boolean,
): string | undefined {
  if (before.length !== after.length)
    return `The page has ${after.length} elements, and had ${before.length}.`
  const index = before.findIndex(
    (was, at) =>
      was.tag !== after[at].tag ||
      was.attributes !== after[at].attributes ||
      differs(was, after[at], at),
  )
  return index === -1
    ? undefined
    : `${JSON.stringify(before[index])} became ${JSON.stringify(after[index])}`
}

export function textCases(page: ElementState[]): EditorCase[] {
  const indexes = [...page.keys()].filter((index) => page[index].text && page[index].isVisible)
  return indexes.map((index, count) => {
    const { text } = page[index]
    const addition = additionFor(text, count)
    // The addition goes after the text's first word, which may be an interpolated value and not a literal.
    const [word] = /^\S+/.exec(text)!
    const changed = (whole: string): string => whole.replace(word, () => word + addition)
    return {
      index,
      gestureFor: ({ element }) => ({
        kind: 'retext',
        before: element.text,
        after: changed(element.text),
      }),
      judge: (before, after, all) =>
        firstDifference(before, after, (was, is, at) => {
          if (at === index) return is.text !== changed(text)
          // A hidden text, such as a copy used for measuring, is allowed to change along with the visible one.
          return (
            (all || !was.isVisible ? is.text.replaceAll(addition, '') : is.text) !== was.text &&
            is.text !== was.text
          )
        }),
    }
  })
}

/**
 * Builds a style change for every fourth element with text, cycling through `STYLES`. A property that is not inherited
 * is set on the element's parent.
 */
export function styleCases(page: ElementState[]): EditorCase[] {
  const sample = textCases(page).filter((_, count) => count % 4 === 0)
  return sample.flatMap((text, count) => {
    const [property, after] = STYLES[count % STYLES.length]
    const index = isInherited(property) ? text.index : page[text.index].parent
    const longhands = longhandsOf(property)
    const has = (it: ElementState): boolean => longhands.every((name) => it.styles[name] === after)
    if (has(page[index])) return []
    const gesture: ChangeGesture = {
      kind: 'restyle',
      changes: [{ property, before: page[index].styles[longhands[0]], after }],
    }
    return {
      index,
      gestureFor: () => gesture,
      judge: (before, later, all) => {
        // Another element that shares the CSS rule may override some sides, so one changed longhand property is enough.
        const hasGained = (at: number): boolean =>
          longhands.some((it) => later[at].styles[it] === after && before[at].styles[it] !== after)
        const changed = [...before.keys()].filter(
          (at) => at === index || (all && later[at] && hasGained(at)),
        )
        return firstDifference(before, later, (was, is, at) => {
          if (was.text !== is.text || (at === index && !has(is))) return true
          // Descendants of a changed element may differ, since they inherit its styles. Width and height may differ
          // anywhere, since scripts size some elements by measuring others.
          if (changed.some((root) => isInside(before, root, at))) return false
          return Object.keys(was.styles).some(
            (name) => !/^(width|height)$/.test(name) && was.styles[name] !== is.styles[name],
          )
        })
      },
    }
  })
}
