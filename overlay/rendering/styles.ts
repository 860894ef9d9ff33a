import type { ProjectRoots } from '../../model/overlay-options.ts'
import {
  RENDERING_LIMITS,
  type RenderedRule,
  type Rendering,
} from '../../model/annotations/rendering.ts'
import { LONGHANDS } from '../../model/styles/properties.ts'
import { classesIn } from '../../model/styles/selectors.ts'
import { styleOf } from '../page/iframes.ts'
import { ignoreInvalidSelector } from '../page/stylesheets.ts'
import { ancestry } from '../page/dom-tree.ts'
import { withoutInteractionStates, cascadeOf, declaredIn, type MatchedRule } from './cascade.ts'
import type { ChainReader } from './jsx-chains.ts'
import { pageRulesOf, type PageRule } from './css-rules.ts'

const VALUE_LENGTH = 200

const fits = (text: string): boolean => text.length <= RENDERING_LIMITS.wordCharacters
const nodeOf = ({ ownerNode }: CSSStyleSheet): Element | null => ownerNode as Element | null

/** A stylesheet's possible paths. Vite names an imported one's file; a linked one is in Vite's root or `public`. */
function filesOf(sheet: CSSStyleSheet, { root, viteRoot }: ProjectRoots): string[] {
  const imported = nodeOf(sheet)?.getAttribute('data-vite-dev-id')?.replace(/\?.*/s, '')
  if (imported) return imported.startsWith(`${root}/`) ? [imported.slice(root.length + 1)] : []
  const address = sheet.href ? new URL(sheet.href) : undefined
  if (address?.origin !== location.origin) return []
  const path = decodeURI(address.pathname)
  return [viteRoot + path, `${viteRoot}/public${path}`].map((it) => it.replace(/^\//, ''))
}

function kindOf(rule: PageRule | null): RenderedRule['kind'] {
  if (!rule) return 'inline'
  return nodeOf(rule.sheet)?.matches('[data-styled],[data-emotion]') ? 'css-in-js' : 'stylesheet'
}

function ordinalOf({ rule, wins }: MatchedRule, all: PageRule[]): RenderedRule['ordinal'] {
  if (!rule || wins.length === 0) return [0, 1]
  const selector = rule.selectors.join()
  // Search all sheets for a CSS-in-JS rule: in development, Emotion puts each rule in a sheet of its own.
  const isNear = (it: PageRule): boolean => it.sheet === rule.sheet || kindOf(rule) === 'css-in-js'
  const alike = all.filter(
    (it) =>
      isNear(it) &&
      it.selectors.join() === selector &&
      (it === rule || wins.some((property) => declaredIn(it.style).has(property))),
  )
  return [alike.indexOf(rule), alike.length]
}

/** Returns the element for whose styles a CSS rule was written: an ancestor, if it is a nested CSS-in-JS rule. */
function definingElementOf({ rule, element, selector }: MatchedRule): Element {
  const [generated] = kindOf(rule) === 'css-in-js' ? classesIn(selector) : []
  return (generated && element.closest(`.${CSS.escape(generated)}`)) || element
}

function variablesOn(element: Element, matched: MatchedRule[]): Rendering['variables'] {
  const style = styleOf(element)
  const names = matched.flatMap(({ declared }) => [...declared.keys()])
  const entries = [...new Set(names)]
    .filter((name) => name.startsWith('--') && !name.startsWith('--tw-') && fits(name))
    .map((name) => [name, style.getPropertyValue(name).trim()] as const)
    .filter(([, value]) => value && value.length <= VALUE_LENGTH && !value.includes('url('))
  return Object.fromEntries(entries.slice(0, RENDERING_LIMITS.variables))
}

export function readStyles(
  element: Element,
  roots: ProjectRoots,
  chainOf: ChainReader,
): Pick<Rendering, 'rules' | 'variables' | 'classes' | 'rootFontSize'> {
  const root = element.getRootNode() as Document | ShadowRoot
  const pageRules = pageRulesOf(root, element.ownerDocument.defaultView ?? window)
  const matched = cascadeOf(ancestry(element), pageRules)

  function describe(it: MatchedRule): RenderedRule {
    const { rule, declared, wins, specificity } = it
    const selector = rule?.selectors.join(', ') ?? ''
    const values = [...declared].filter(([name]) => LONGHANDS.includes(name) || wins.includes(name))
    const holder = definingElementOf(it)
    const countMatches = () => root.querySelectorAll(withoutInteractionStates(selector)).length
    return {
      kind: kindOf(rule),
      // A very long selector list, as in a CSS reset, is reported as `*`: such a rule should not be edited.
      selector: fits(selector) ? selector : '*',
      files: rule ? filesOf(rule.sheet, roots) : [],
      values: Object.fromEntries(
        values.map(([name, { value }]) => [name, value.slice(0, VALUE_LENGTH)]),
      ),
      wins,
      specificity: [Math.floor(specificity / 1e6), Math.floor(specificity / 1e3) % 1e3],
      isImportant: wins.some((name) => declared.get(name)?.isImportant),
      isConditional: rule?.isConditional ?? false,
      isLayered: (rule?.layer ?? Infinity) !== Infinity,
      isInherited: it.element !== element,
      ordinal: ordinalOf(it, pageRules),
      matches: (rule && ignoreInvalidSelector(countMatches)) ?? 1,
      ...(holder !== element && { holder: chainOf(holder) }),
    }
  }

  const winners = matched.filter(({ wins }) => wins.length > 0)
  const losers = matched.filter(
    (it) =>
      it.element === element &&
      it.wins.length === 0 &&
      (it.selector.includes('.') || LONGHANDS.some((name) => it.declared.has(name))),
  )
  const included = new Set([...winners, ...losers].slice(0, RENDERING_LIMITS.rules))
  return {
    rules: matched.filter((it) => included.has(it)).map(describe),
    variables: variablesOn(element, matched),
    classes: [...element.classList].filter(fits).slice(0, RENDERING_LIMITS.variables),
    rootFontSize: parseFloat(styleOf(element.ownerDocument.documentElement).fontSize) || 16,
  }
}
