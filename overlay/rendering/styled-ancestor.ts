/** An element that a library draws has no JSX to style. A rule nested in a styled ancestor can reach it. */
import type { Rendering } from '../../model/rendering.ts'
import { selectorFor } from '../anchor/selector.ts'
import { ancestry } from '../page/tree.ts'
import type { Step } from '../source/frames.ts'
import { stepsOf, type ChainReader } from './chains.ts'

const MAX_DEPTH = 20
/** A class that can be written as it is, and that no CSS-in-JS library has generated. */
const LASTING_CLASS = /^(?!css-|sc-)[a-z][\w-]*$/i

function isStyled({ fiber }: Step): boolean {
  const type: object = Object(fiber.type)
  return 'styledComponentId' in type || '__emotion_real' in type || 'sx' in fiber.memoizedProps
}

/** The element's first class, or else the way down from the nearest ancestor that has one. */
function selectorInside(element: Element, ancestor: Element): string {
  const name = [...element.classList].find((it) => LASTING_CLASS.test(it))
  const { localName, parentElement: parent } = element
  if (!name) {
    const above = parent && parent !== ancestor ? `${selectorInside(parent, ancestor)} ` : ''
    return `${above}> ${localName}`
  }
  const isOneTag = [...ancestor.getElementsByClassName(name)].every(
    (it) => it.localName === localName,
  )
  return `${isOneTag ? '' : localName}.${name}`
}

export function styledAncestorOf(
  element: Element,
  chainOf: ChainReader,
): Rendering['styledAncestor'] {
  for (const ancestor of ancestry(element).slice(1, MAX_DEPTH)) {
    const steps = ancestor.contains(element) && ancestor.classList.length ? stepsOf(ancestor) : []
    if (!steps.some(isStyled)) continue
    const chain = chainOf(ancestor)
    if (!steps.some((step, frame) => isStyled(step) && chain.frames[frame]?.reachesNode)) continue
    const inner = selectorInside(element, ancestor)
    const { length: matches } = ancestor.querySelectorAll(`:scope ${inner}`)
    return { ...chain, selector: selectorFor(ancestor), inner, matches }
  }
  return undefined
}
