/** Reads computed styles and related elements from the app's page, for the style panel and the apply bar. */
import type { Sharing } from '../../model/annotations/origins.ts'
import { isColor, MAIN_PROPERTIES, type StyleProperty } from '../../model/styles/properties.ts'
import { blend, toHex } from '../page/colors.ts'
import { styleOf } from '../page/iframes.ts'
import { isRendered } from '../page/geometry.ts'
import { ignoreInvalidSelector } from '../page/stylesheets.ts'
import { sourceStackOf } from '../source/source-stack.ts'

const MAX_OTHERS = 100

type StyleValues = Record<StyleProperty, string>

/** Normalizes a CSS value for comparison: an opaque colour becomes hex, and an invisible one `transparent`. */
function normalizeStyleValue(property: string, value: string): string {
  if (!isColor(property) || !CSS.supports('color', value)) return value
  const [onWhite, onBlack] = ['#fff', '#000'].map((color) =>
    toHex(blend([{ color }, { color: value }])),
  )
  if (onWhite === '#ffffff' && onBlack === '#000000') return 'transparent'
  return onWhite === onBlack ? (onWhite ?? value) : value
}

export function computedStylesOf(element: Element): StyleValues {
  const style = styleOf(element)
  const entries = MAIN_PROPERTIES.map((property) => {
    const value = normalizeStyleValue(property, style.getPropertyValue(property))
    return [property, value.replace(/\d+\.\d{3,}(?=px)/g, (it) => Number(it).toFixed(2))]
  })
  return Object.fromEntries(entries) as StyleValues
}

/** Converts the user's input to a CSS value, adding `px` to bare lengths. Returns undefined if it is invalid. */
export function parseStyleInput(property: StyleProperty, typed: string): string | undefined {
  const text = typed.trim()
  const isLength = !isColor(property) && property !== 'font-weight'
  const value = isLength ? text.replace(/(?<=^|\s)-?[\d.]+(?=\s|$)/g, '$&px') : text
  return CSS.supports(property, value) ? normalizeStyleValue(property, value) : undefined
}

/** Finds the other visible elements that would also change if the element's shared text or style were edited. */
export function findElementsSharingOrigin(element: Element, sharing: Sharing): Element[] {
  const { selectors, frames } = sharing
  const root = element.getRootNode() as ParentNode
  const sourceTagsOf = (it: Element): string => sourceStackOf(it).tags.slice(0, frames).join()
  const own = sourceTagsOf(element)
  const alike =
    frames > 0
      ? [...root.querySelectorAll(element.localName)].filter((it) => sourceTagsOf(it) === own)
      : []
  const matched = selectors.flatMap((it) => [
    ...(ignoreInvalidSelector(() => root.querySelectorAll(it)) ?? []),
  ])
  return [...new Set([...alike, ...matched])]
    .filter((it) => !it.contains(element) && !element.contains(it) && isRendered(it))
    .slice(0, MAX_OTHERS)
}
