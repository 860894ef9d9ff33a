/** Works out which CSS rule wins for each property, because browsers expose only the resulting value. */
import Specificity from '@bramus/specificity'
import {
  isInherited,
  LONGHANDS,
  longhandsOf,
  cssVariablesIn,
} from '../../model/styles/properties.ts'
import { styleOf } from '../page/iframes.ts'
import { ignoreInvalidSelector } from '../page/stylesheets.ts'
import { meetsContainerQueries, type PageRule } from './css-rules.ts'

/** Matches hover, focus and active selectors. Picking causes those states, so rules are matched without them. */
const INTERACTION_STATE =
  /(?<!\\):(hover|active|focus(-visible|-within)?)(?![\w-])|\[data-pinloop-[\w-]+\]/g
const NEVER = ':not(*)'
const SHORTHANDS =
  'background font padding margin gap border-radius padding-inline padding-block margin-inline margin-block'

type Declared = { value: string; isImportant: boolean }

export type MatchedRule = {
  /** The stylesheet rule, or null for the element's `style` attribute. */
  rule: PageRule | null
  /** The element that the rule applies to: the picked element or one of its ancestors. */
  element: Element
  /** The selector in the rule's selector list that matched. */
  selector: string
  /** The selector's specificity as one number: three decimal digits each for ids, classes and element names. */
  specificity: number
  declared: Map<string, Declared>
  wins: string[]
}

/** Returns CSS declarations by longhand property. The longhands of a shorthand with `var()` get its whole value. */
export function declaredIn(
  style: CSSStyleDeclaration,
  isRightToLeft = false,
): Map<string, Declared> {
  const declared = new Map<string, Declared>()
  for (const name of style) {
    for (const longhand of longhandsOf(name, isRightToLeft)) {
      const shorthands = SHORTHANDS.split(' ').filter((it) => longhandsOf(it).includes(longhand))
      const names = [name, ...shorthands]
      const value = names.map((it) => style.getPropertyValue(it).trim()).find(Boolean) ?? ''
      declared.set(longhand, { value, isImportant: style.getPropertyPriority(name) !== '' })
    }
  }
  return declared
}

export const withoutInteractionStates = (selector: string): string =>
  selector.replace(INTERACTION_STATE, NEVER)

function specificityOf(selector: string): number {
  const [found] = ignoreInvalidSelector(() => Specificity.calculate(selector)) ?? []
  return found ? found.a * 1e6 + found.b * 1e3 + found.c : 0
}

/** Returns the CSS rules that match an element, highest precedence first, ignoring `!important`. */
function rulesOn(element: Element, rules: PageRule[], isPicked: boolean): MatchedRule[] {
  const isRightToLeft = styleOf(element).direction === 'rtl'
  const ranked = rules.flatMap((rule) => {
    const [best] = rule.selectors
      .filter((it) => ignoreInvalidSelector(() => element.matches(withoutInteractionStates(it))))
      .map((selector) => ({ rule, selector, specificity: specificityOf(selector) }))
      .toSorted((a, b) => b.specificity - a.specificity)
    if (!best || rule.containerQueries.length === 0) return best ?? []
    // Testing a container query restyles the page, so test only rules that set a property of interest.
    const matters = [...declaredIn(rule.style).keys()].some((name) =>
      name.startsWith('--')
        ? !name.startsWith('--tw-')
        : LONGHANDS.includes(name) && (isPicked || isInherited(name)),
    )
    return matters && meetsContainerQueries(rule, element) ? best : []
  })
  const sorted = ranked
    .toReversed()
    .toSorted((a, b) => Math.sign(b.rule.layer - a.rule.layer) || b.specificity - a.specificity)
  const { style } = element as HTMLElement
  const inline = style?.length ? [{ rule: null, selector: '', specificity: 0 }] : []
  return [...inline, ...sorted].map((it) => {
    const declared = declaredIn(it.rule?.style ?? style, isRightToLeft)
    return { ...it, element, declared, wins: [] }
  })
}

/** Returns the rule that wins for a property. Among `!important` declarations, an earlier layer beats a later one. */
function winnerOf(property: string, rules: MatchedRule[]): MatchedRule | undefined {
  const setting = rules.filter(({ declared }) => declared.has(property))
  const layerOf = ({ rule }: MatchedRule): number => rule?.layer ?? -1
  const important = setting
    .filter(({ declared }) => declared.get(property)?.isImportant)
    .toSorted((a, b) => Math.sign(layerOf(a) - layerOf(b)) || 0)
  return important[0] ?? setting[0]
}

/** Returns the CSS rules that match an element, then each ancestor. `wins` lists the properties that a rule decides. */
export function cascadeOf(ancestry: Element[], pageRules: PageRule[]): MatchedRule[] {
  const [element] = ancestry
  const near = pageRules.filter(
    ({ selectors, isActive }) =>
      isActive &&
      ignoreInvalidSelector(() => element?.closest(withoutInteractionStates(selectors.join()))),
  )
  const levels = ancestry.map((it) => rulesOn(it, near, it === element))
  // The CSS properties to resolve. The loop below appends any CSS variable that a resolved value uses.
  const properties = new Set(LONGHANDS)
  for (const property of properties) {
    for (const rules of isInherited(property) ? levels : levels.slice(0, 1)) {
      const winner = winnerOf(property, rules)
      const { value = 'inherit', isImportant } = winner?.declared.get(property) ?? {}
      const passesOn = /^(inherit|unset)$/.test(value) && isInherited(property) && !isImportant
      if (!winner || passesOn) continue
      winner.wins.push(property)
      for (const name of cssVariablesIn(value)) if (!name.startsWith('--tw-')) properties.add(name)
      break
    }
  }
  return levels.flat()
}
