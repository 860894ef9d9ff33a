import { documentIn, documentsFrom, OVERLAY_TAG } from '../page/frames.ts'
import { addSheet, rulesOf } from '../page/sheets.ts'

const STATES = ['hover', 'focus-within', 'focus-visible', 'focus']
const STATE_IN_SELECTOR = new RegExp(`(?<!\\\\):(${STATES.join('|')})(?![\\w-])`, 'g')

type Undo = () => void

function* styleRules(rules: Iterable<CSSRule>): Generator<CSSStyleRule> {
  for (const rule of rules) {
    if ('selectorText' in rule) yield rule as CSSStyleRule
    yield* styleRules(
      (rule as Partial<CSSGroupingRule>).cssRules ??
        rulesOf((rule as Partial<CSSImportRule>).styleSheet),
    )
  }
}

function mark(element: Element, name: string): Undo {
  element.setAttribute(`data-pinloop-${name}`, '')
  return () => element.removeAttribute(`data-pinloop-${name}`)
}

/** Rewrites each `:hover` to an attribute in place, which keeps the rule's specificity and order. */
function holdStates(shown: Document): Undo[] {
  const held = STATES.flatMap((state) =>
    [...shown.querySelectorAll(`:${state}:not(${OVERLAY_TAG})`)].map((it) => [it, state] as const),
  )
  const undos = held.map(([element, state]) => mark(element, state))
  for (const rule of styleRules(
    [...shown.styleSheets, ...shown.adoptedStyleSheets].flatMap((sheet) => [...rulesOf(sheet)]),
  )) {
    const before = rule.selectorText
    // The focus goes on working where it is, for those who pick with Tab.
    const after = before.replace(STATE_IN_SELECTOR, (all, state) =>
      state === 'hover' ? '[data-pinloop-hover]' : `:is(${all},[data-pinloop-${state}])`,
    )
    if (after === before) continue
    rule.selectorText = after
    undos.push(() => (rule.selectorText = before))
  }
  return undos
}

function holdAnimations(shown: Document): Undo[] {
  const running = shown
    .getAnimations()
    .filter(({ playState, effect }) => playState === 'running' && !isNearlyOver(effect))
  return running.map((animation) => {
    animation.pause()
    return () => animation.playState === 'paused' && animation.play()
  })
}

/** A dialog that is just fading in should be seen whole. */
function isNearlyOver(effect: AnimationEffect | null): boolean {
  const { endTime, localTime } = effect?.getComputedTiming() ?? {}
  return Number(endTime) - Number(localTime) < 350
}

/** Holds the page as it looks now, until the function that this gives is called. */
export function freeze(annotated: Document): Undo {
  const undos = documentsFrom(annotated).flatMap((shown) => [
    ...holdStates(shown),
    ...holdAnimations(shown),
    // Another origin's frame would keep the click to itself.
    ...[...shown.querySelectorAll('iframe')]
      .filter((it) => !documentIn(it))
      .map((it) => mark(it, 'foreign')),
    addSheet(shown, '[data-pinloop-foreign] { pointer-events: none !important }'),
  ])
  return () => undos.forEach((undo) => undo())
}
