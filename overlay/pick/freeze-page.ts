import { documentIn, documentsFrom, OVERLAY_TAG } from '../page/iframes.ts'
import { addSheet, rulesOf } from '../page/stylesheets.ts'

const STATES = ['hover', 'focus-within', 'focus-visible', 'focus']
const STATE_IN_SELECTOR = new RegExp(`(?<!\\\\):(${STATES.join('|')})(?![\\w-])`, 'g')

type Undo = () => void

function* styleRules(rules: Iterable<CSSRule>): Generator<CSSStyleRule> {
  for (const rule of rules) {
    if ('selectorText' in rule) yield rule as CSSStyleRule
    const { cssRules, styleSheet } = rule as Partial<CSSGroupingRule & CSSImportRule>
    yield* styleRules(cssRules ?? rulesOf(styleSheet))
  }
}

function addMarkerAttribute(element: Element, name: string): Undo {
  element.setAttribute(`data-pinloop-${name}`, '')
  return () => element.removeAttribute(`data-pinloop-${name}`)
}

/** Rewrites hover and focus pseudo-classes to attribute selectors, in place, so that specificity and order stay. */
function freezePseudoClasses(doc: Document): Undo[] {
  const matches = STATES.flatMap((state) =>
    [...doc.querySelectorAll(`:${state}:not(${OVERLAY_TAG})`)].map((it) => [it, state] as const),
  )
  const undos = matches.map(([element, state]) => addMarkerAttribute(element, state))
  const sheets = [...doc.styleSheets, ...doc.adoptedStyleSheets]
  for (const rule of styleRules(sheets.flatMap((sheet) => [...rulesOf(sheet)]))) {
    const before = rule.selectorText
    // Keep the real focus pseudo-classes working too, for users who pick with Tab.
    const after = before.replace(STATE_IN_SELECTOR, (all, state) =>
      state === 'hover' ? '[data-pinloop-hover]' : `:is(${all},[data-pinloop-${state}])`,
    )
    if (after === before) continue
    rule.selectorText = after
    undos.push(() => (rule.selectorText = before))
  }
  return undos
}

function pauseAnimations(doc: Document): Undo[] {
  const running = doc
    .getAnimations()
    .filter(({ playState, effect }) => playState === 'running' && !isNearlyOver(effect))
  return running.map((animation) => {
    animation.pause()
    return () => animation.playState === 'paused' && animation.play()
  })
}

/** Animations about to end are not paused, so that a dialog that is fading in becomes fully visible. */
function isNearlyOver(effect: AnimationEffect | null): boolean {
  const { endTime, localTime } = effect?.getComputedTiming() ?? {}
  return Number(endTime) - Number(localTime) < 350
}

/** Freezes the page's hover styles, focus styles and animations. Returns a function that unfreezes them. */
export function freezePage(annotated: Document): Undo {
  const undos = documentsFrom(annotated).flatMap((doc) => [
    ...freezePseudoClasses(doc),
    ...pauseAnimations(doc),
    // A cross-origin iframe would swallow the click that picks it, so turn its pointer events off.
    ...[...doc.querySelectorAll('iframe')]
      .filter((it) => !documentIn(it))
      .map((it) => addMarkerAttribute(it, 'foreign')),
    addSheet(doc, '[data-pinloop-foreign] { pointer-events: none !important }'),
  ])
  return () => undos.forEach((undo) => undo())
}
