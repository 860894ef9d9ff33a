/** Flattens a page's stylesheets into the rules that are in force. */
import { nestSelectors } from '../../model/styles/selectors.ts'
import { styleOf } from '../page/frames.ts'
import { addSheet, rulesOf } from '../page/sheets.ts'

export type PageRule = {
  /** With nesting resolved. */
  selectors: string[]
  style: CSSStyleDeclaration
  /** The sheet of the `<style>` or `<link>`, also for a rule that it imports. */
  sheet: CSSStyleSheet
  /** The position of its outermost cascade layer. A rule in none has `Infinity`. */
  layer: number
  isConditional: boolean
  /** False under a media query or `@supports` that does not hold. */
  isActive: boolean
  containerQueries: string[]
}

type Context = Omit<PageRule, 'style'>

export function pageRulesOf(root: Document | ShadowRoot, view: Window): PageRule[] {
  const found: PageRule[] = []
  const layers: string[] = []
  const layerOf = (name: string): number => {
    const [outermost = ''] = name.split('.')
    return outermost && layers.includes(outermost)
      ? layers.indexOf(outermost)
      : layers.push(outermost) - 1
  }

  function inside(rule: CSSRule, outer: Context): Context {
    const { selectorText, conditionText, name, layerName } = rule as Partial<
      CSSStyleRule & CSSConditionRule & CSSLayerBlockRule & CSSImportRule
    >
    // A frame's rules are instances of that frame's classes, so `instanceof` would fail.
    const kind = rule.constructor.name
    if (kind === 'CSSStyleRule')
      return { ...outer, selectors: nestSelectors(outer.selectors, selectorText ?? '') }
    const layer = kind === 'CSSLayerBlockRule' ? name : layerName
    if (typeof layer === 'string' && outer.layer === Infinity)
      return { ...outer, layer: layerOf(layer) }
    if (conditionText === undefined) return outer
    const isContainer = kind === 'CSSContainerRule'
    const holds =
      isContainer ||
      (kind === 'CSSMediaRule'
        ? view.matchMedia(conditionText).matches
        : CSS.supports(conditionText))
    return {
      ...outer,
      isConditional: true,
      isActive: outer.isActive && holds,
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
      const context = inside(rule, outer)
      if (style?.length && context.selectors.length > 0) found.push({ ...context, style })
      collect(cssRules ?? rulesOf(styleSheet), context)
    }
  }

  for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) {
    const isActive = !sheet.disabled && view.matchMedia(sheet.media.mediaText).matches
    const top = {
      selectors: [],
      sheet,
      layer: Infinity,
      isConditional: false,
      containerQueries: [],
    }
    if (isActive) collect(rulesOf(sheet), { ...top, isActive })
  }
  return found
}

/** No API evaluates a container query, so a rule under the same query is tried on the page. */
export function meetsContainerQueries({ containerQueries }: PageRule, element: Element): boolean {
  const opening = containerQueries.map((query) => `@container ${query} {`).join('')
  const remove = addSheet(element.ownerDocument, `* { --pinloop: 0 } ${opening} * { --pinloop: 1`)
  const isMet = styleOf(element).getPropertyValue('--pinloop') === '1'
  remove()
  return isMet
}
