/** Flattens a page's stylesheets into a list of style rules, each with its layer and conditions. */
import { nestSelectors } from '../../model/styles/selectors.ts'
import { styleOf } from '../page/iframes.ts'
import { addSheet, rulesOf } from '../page/stylesheets.ts'

export type PageRule = {
  /** The rule's selectors, with CSS nesting resolved. */
  selectors: string[]
  style: CSSStyleDeclaration
  /** The sheet of the `<style>` or `<link>` element, even if the rule comes from an `@import` in that sheet. */
  sheet: CSSStyleSheet
  /** The position of the rule's outermost cascade layer, or `Infinity` for an unlayered rule. */
  layer: number
  isConditional: boolean
  /** False if the rule is inside a media query or `@supports` whose condition is not met. */
  isActive: boolean
  containerQueries: string[]
}

type Context = Omit<PageRule, 'style'>
type AnyRule = Partial<CSSStyleRule & CSSConditionRule & CSSLayerBlockRule & CSSImportRule>

export function pageRulesOf(root: Document | ShadowRoot, view: Window): PageRule[] {
  const found: PageRule[] = []
  const layers: string[] = []
  const layerOf = (name: string): number => {
    const [outermost = ''] = name.split('.')
    if (outermost && layers.includes(outermost)) return layers.indexOf(outermost)
    return layers.push(outermost) - 1
  }

  function contextInside(rule: CSSRule, outer: Context): Context {
    const { selectorText, conditionText, name, layerName } = rule as AnyRule
    // Compare the class name: an iframe's rules are instances of that iframe's classes, so `instanceof` would fail.
    const kind = rule.constructor.name
    if (kind === 'CSSStyleRule')
      return { ...outer, selectors: nestSelectors(outer.selectors, selectorText ?? '') }
    const layer = kind === 'CSSLayerBlockRule' ? name : layerName
    if (typeof layer === 'string' && outer.layer === Infinity)
      return { ...outer, layer: layerOf(layer) }
    if (conditionText === undefined) return outer
    const isContainer = kind === 'CSSContainerRule'
    const isMedia = kind === 'CSSMediaRule'
    const isMet =
      isContainer ||
      (isMedia ? view.matchMedia(conditionText).matches : CSS.supports(conditionText))
    return {
      ...outer,
      isConditional: true,
      isActive: outer.isActive && isMet,
      containerQueries: [...outer.containerQueries, ...(isContainer ? [conditionText] : [])],
    }
  }

  function collect(rules: Iterable<CSSRule>, outer: Context): void {
    for (const rule of rules) {
      if (/Keyframes|StartingStyle|FontFace|Page/.test(rule.constructor.name)) continue
      const { style, cssRules, styleSheet, nameList } = rule as Partial<
        CSSStyleRule & CSSImportRule & CSSLayerStatementRule
      >
      if (outer.layer === Infinity) nameList?.forEach(layerOf)
      const context = contextInside(rule, outer)
      if (style?.length && context.selectors.length > 0) found.push({ ...context, style })
      collect(cssRules ?? rulesOf(styleSheet), context)
    }
  }

  for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) {
    const isActive = !sheet.disabled && view.matchMedia(sheet.media.mediaText).matches
    const unconditional = { isConditional: false, isActive, containerQueries: [] }
    if (isActive)
      collect(rulesOf(sheet), { selectors: [], sheet, layer: Infinity, ...unconditional })
  }
  return found
}

/** No API evaluates a container query, so this briefly adds a test rule under the same query and checks its effect. */
export function meetsContainerQueries({ containerQueries }: PageRule, element: Element): boolean {
  const opening = containerQueries.map((query) => `@container ${query} {`).join('')
  const remove = addSheet(element.ownerDocument, `* { --pinloop: 0 } ${opening} * { --pinloop: 1`)
  const isMet = styleOf(element).getPropertyValue('--pinloop') === '1'
  remove()
  return isMet
}
