import type { Source, Target } from '../../model/target.ts'
import { textOf } from '../capture/markup.ts'
import { provenanceOf } from '../source/frames.ts'

function query(selector: string): Element[] {
  try {
    return [...document.querySelectorAll(selector)]
  } catch {
    // A program that adds annotations may send anything as a selector.
    return []
  }
}

/** Lines move with every edit, so only the file and the component count. */
function describe(stack: Source[]): string {
  return stack.map(({ filePath, componentName }) => `${filePath} ${componentName}`).join()
}

function hasSameOrigin(element: Element, { sourceStack, anchor }: Target): boolean {
  if (!anchor) return true
  const now = provenanceOf(element)
  return (
    describe(now.sourceStack) === describe(sourceStack) && now.keys.join() === anchor.keys.join()
  )
}

/** Finds a target's element again. Where it cannot be sure, it gives null. */
export function locate(target: Target): Element | null {
  const { tagName, selector, text } = target.element
  const fits = (element: Element): boolean =>
    element.localName === tagName && hasSameOrigin(element, target)

  const inPlace = query(selector).filter(fits)
  const unchanged = inPlace.find((element) => textOf(element) === text)
  if (unchanged) return unchanged
  const moved = query(CSS.escape(tagName)).filter(
    (element) => textOf(element) === text && fits(element),
  )
  const candidates = moved.length > 0 ? moved : inPlace
  return candidates.length === 1 ? (candidates[0] ?? null) : null
}
