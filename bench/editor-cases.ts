/** The changes that the editor's benchmark asks for, and what each must do to the page. */
import type { ChangeGesture } from '../model/gesture.ts'
import { isInherited, longhandsOf } from '../model/styles/properties.ts'
import type { Target } from '../model/target.ts'
import { isInside, type Seen } from './editor-page.ts'

export type Case = {
  index: number
  gestureFor: (target: Target) => ChangeGesture
  /** What is wrong with the later page, if anything is. With `all`, other elements may change in the same way. */
  judge: (before: Seen[], after: Seen[], all: boolean) => string | undefined
}

/** Every fourth new text has the characters that end a string, a template or JSX text. */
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
  before: Seen[],
  after: Seen[],
  differs: (was: Seen, is: Seen, index: number) => boolean,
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

export function textCases(page: Seen[]): Case[] {
  const indexes = [...page.keys()].filter((index) => page[index].text && page[index].isVisible)
  return indexes.map((index, count) => {
    const { text } = page[index]
    const addition = additionFor(text, count)
    // After the first word, which in a text with placeholders is not always a fixed part.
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
          // A text that nobody sees, such as a hidden copy for measuring, may follow the visible one.
          return (
            (all || !was.isVisible ? is.text.replaceAll(addition, '') : is.text) !== was.text &&
            is.text !== was.text
          )
        }),
    }
  })
}

/** Every fourth element with a text, or the one around it in turn, each with the next property. */
export function styleCases(page: Seen[]): Case[] {
  const sample = textCases(page).filter((_, count) => count % 4 === 0)
  return sample.flatMap((text, count) => {
    const [property, after] = STYLES[count % STYLES.length]
    const index = isInherited(property) ? text.index : page[text.index].parent
    const longhands = longhandsOf(property)
    const has = (it: Seen): boolean => longhands.every((name) => it.styles[name] === after)
    if (has(page[index])) return []
    const gesture: ChangeGesture = {
      kind: 'restyle',
      changes: [{ property, before: page[index].styles[longhands[0]], after }],
    }
    return {
      index,
      gestureFor: () => gesture,
      judge: (before, later, all) => {
        // Another element that shares the rule may have a stronger one for some of its sides.
        const hasGained = (at: number): boolean =>
          longhands.some((it) => later[at].styles[it] === after && before[at].styles[it] !== after)
        const changed = [...before.keys()].filter(
          (at) => at === index || (all && later[at] && hasGained(at)),
        )
        return firstDifference(before, later, (was, is, at) => {
          if (was.text !== is.text || (at === index && !has(is))) return true
          // What is inside an element inherits from it, and scripts measure it to size others.
          if (changed.some((root) => isInside(before, root, at))) return false
          return Object.keys(was.styles).some(
            (name) => !/^(width|height)$/.test(name) && was.styles[name] !== is.styles[name],
          )
        })
      },
    }
  })
}
