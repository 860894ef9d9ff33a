import type { ChangeGesture, StyleEdit } from '../../model/annotations/gesture.ts'
import { isColor, longhandsOf } from '../../model/styles/properties.ts'
import { withoutSpace } from '../../model/text.ts'
import { blend } from '../page/colors.ts'
import { textOf } from '../page/text-and-html.ts'
import { styleOf } from '../page/iframes.ts'

function isSameValue(property: string, a: string, b: string): boolean {
  if (a === b) return true
  const [x, y] = [parseFloat(a), parseFloat(b)]
  if (!isColor(property)) return Math.abs(x - y) < 0.05 || Math.min(x, y) > 999
  // Compare the colours over both white and black, so that a difference in opacity shows.
  return ['#fff', '#000'].every((backdrop) => {
    const [one = [], other = []] = [a, b].map((color) => blend([{ color: backdrop }, { color }]))
    return one.every((it, index) => Math.abs(it - (other[index] ?? 0)) <= 1)
  })
}

/** Checks a style by forcing the requested value inline: if the computed style stays the same, the element has it. */
function styleMismatch(element: Element, { property, after }: StyleEdit): string[] {
  const read = (): string[] =>
    longhandsOf(property).map((it) => styleOf(element).getPropertyValue(it))
  const [actual, whole] = [read(), styleOf(element).getPropertyValue(property)]
  const { style } = element as HTMLElement
  const own = element.getAttribute('style')
  style.setProperty('transition', 'none', 'important')
  style.setProperty(property, after, 'important')
  const wanted = read()
  if (own === null) element.removeAttribute('style')
  else element.setAttribute('style', own)
  const isApplied = actual.every((it, index) => isSameValue(property, it, wanted[index] ?? ''))
  return isApplied ? [] : [`Its ${property} is ${whole}, and not ${after}.`]
}

/** Describes how an element's text or style differs from what a gesture asked for. Returns null if it matches. */
export function checkGesture(element: Element | undefined, gesture: ChangeGesture): string | null {
  if (gesture.kind !== 'retext' && gesture.kind !== 'restyle') return null
  const actualText = element ? textOf(element, 10_000) : ''
  if (gesture.kind === 'retext')
    return withoutSpace(actualText) === withoutSpace(gesture.after)
      ? null
      : `Its text is ${JSON.stringify(actualText)}.`
  if (!element) return 'The element is gone.'
  return gesture.changes.flatMap((change) => styleMismatch(element, change)).join(' ') || null
}
